"""Taking submissions as they come: whose they are, and what is in them."""
