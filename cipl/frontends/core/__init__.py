"""One tree of statements, strings and arrays, and all that is done with it.

L, LPIS and CC-2020-2 spell it differently and each use a part. So such a language is a lexer, a
grammar whose rules come from `building`, and the rules in which it departs from `checker`.

types, tree, building   the tree, and the functions that grammar rules call
names, checker          symbols and flow, and then types
lowering, outline       the tree as IR, and as the views show it
habits                  syntax from other languages, for recovery
front_end               the stages in order
"""
