"""Run the TAC that a compiler made, and say whether it is right, and where it went wrong."""
