"""From source text to IR. Each folder but `core` is a language; the modules here serve them all.

scanning, literals     text -> tokens, with PLY's lexer
grammar, parsing       tokens -> tree, with PLY's parser and the tables that `generate` ships
recovery               mends tokens that do not parse (repairs, search, wording, operators...)
report, scopes, flow   what a checker needs: diagnostics, names, and warnings about flow
walking, control       recursion without Python's stack, and branches and loops in IR
analysis               the result, in terms that no language owns
core/                  a whole tree, checker and lowering, which three of the languages share
"""
