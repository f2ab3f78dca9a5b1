"""A folder for each language, with only what is its own. Start at its `front_end`."""
