"""The syntax tree of all the languages, with its types and symbols."""
