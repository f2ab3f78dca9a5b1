"""One folder for each language, and the plumbing that they share."""
