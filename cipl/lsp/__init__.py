"""`--lsp`: the front ends and the TAC reader behind the Language Server Protocol.

`server` hands each request to a `document`. That answers from an `index` of the file's words and
names, which `source_index` or `tac_index` makes. Those need no pygls, so nothing is imported here.
"""
