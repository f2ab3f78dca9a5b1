"""The grammar of LPIS, with the tree that each rule builds.

It takes any number of sizes and indexes, and a comparison wherever a sum may stand. The checker
refuses those, and can say why.
"""

from __future__ import annotations

from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import building
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.building import COMPARISONS, operators, statement
from cipl.frontends.tree.types import Scalar

grammar = Grammar()
rule = grammar.rule

rule("program : 'VAR' declarations ';' main")(lambda _, variables, __, main: [*variables, main])
grammar.sequence("declarations", "declaration", "','")


@rule("declaration : NAME")
def declaration(name: Token) -> tree.Declaration:
    return tree.Declaration(name.span, [], [], name, Scalar.INT)


rule("declaration : declaration '[' INT ']'")(building.sized)

# Instructions

rule("main : 'BEGIN' instructions 'END'", "block : '{' instructions '}'")(statement(tree.Block))
grammar.sequence("instructions", "instruction")
rule("instruction : variable '=' expression ';'")(statement(tree.Assignment))
rule("instruction : 'READ' variable ';'")(statement(tree.Read))
rule("instruction : 'WRITE' expression ';'", "instruction : 'WRITE' text ';'")(
    statement(tree.Write)
)
rule(
    "instruction : 'IF' '(' expression ')' block",
    "instruction : 'IF' '(' expression ')' block 'ELSE' block",
)(statement(tree.If))
rule("instruction : 'WHILE' '(' expression ')' block")(statement(tree.While))
rule("instruction : 'DO' block 'WHILE' '(' expression ')' ';'")(statement(tree.Do))

# Expressions

grammar.choice("expression : sum", "sum : product", "product : term", "term : variable")
operators(grammar, "expression : sum {} sum", tree.Comparison, *COMPARISONS)
operators(grammar, "sum : sum {} product", tree.Arithmetic, "+", "-")
operators(grammar, "sum : sum {} product", tree.Or, "OR")
operators(grammar, "product : product {} term", tree.Arithmetic, "*", "/", "%")
operators(grammar, "product : product {} term", tree.And, "AND")
rule("term : INT", "text : STRING")(building.literal)
rule("term : '(' expression ')'")(building.parenthesised)
rule("term : 'NOT' term")(building.not_)
rule("term : '-' term")(building.sign)
rule("variable : NAME")(building.place)
rule("variable : variable '[' expression ']'")(building.indexed)
