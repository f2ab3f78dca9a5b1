"""The typed intermediate representation, and the analyses that every stage shares."""
