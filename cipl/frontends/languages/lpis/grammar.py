"""The grammar of LPIS, with the tree that each rule builds.

It takes any number of sizes and indexes, and a comparison wherever a sum may stand. The checker
refuses those, and can say why.
"""

from __future__ import annotations

from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import building, nodes
from cipl.frontends.tree.building import COMPARISONS, operators, statement
from cipl.frontends.tree.types import Scalar

grammar = Grammar()
rule = grammar.rule

rule("program : 'VAR' declarations ';' main")(lambda _, variables, __, main: [*variables, main])
grammar.sequence("declarations", "declaration", "','")


@rule("declaration : NAME")
def declaration(name: Token) -> nodes.Declaration:
    return nodes.Declaration(name.span, name, Scalar.INT)


rule("declaration : declaration '[' INT ']'")(building.sized)

# Instructions

rule("main : 'BEGIN' instructions 'END'", "block : '{' instructions '}'")(
    statement(nodes.Block, "items")
)
grammar.sequence("instructions", "instruction")
rule("instruction : variable '=' expression ';'")(statement(nodes.Assignment, "target", "value"))
rule("instruction : 'READ' variable ';'")(statement(nodes.Read, "target"))
rule("instruction : 'WRITE' expression ';'", "instruction : 'WRITE' text ';'")(
    building.write(nodes.Write)
)
rule(
    "instruction : 'IF' '(' expression ')' block",
    "instruction : 'IF' '(' expression ')' block 'ELSE' block",
)(statement(nodes.If, "condition", "then", "otherwise"))
rule("instruction : 'WHILE' '(' expression ')' block")(statement(nodes.While, "condition", "body"))
rule("instruction : 'DO' block 'WHILE' '(' expression ')' ';'")(
    statement(nodes.Do, "body", "condition")
)

# Expressions

grammar.choice("expression : sum", "sum : product", "product : term", "term : variable")
operators(grammar, "expression : sum {} sum", nodes.Comparison, *COMPARISONS)
operators(grammar, "sum : sum {} product", nodes.Arithmetic, "+", "-")
operators(grammar, "sum : sum {} product", nodes.Or, "OR")
operators(grammar, "product : product {} term", nodes.Arithmetic, "*", "/", "%")
operators(grammar, "product : product {} term", nodes.And, "AND")
rule("term : INT", "text : STRING")(building.literal)
rule("term : '(' expression ')'")(building.parenthesised)
rule("term : 'NOT' term")(building.not_)
rule("term : '-' term")(building.sign)
rule("variable : NAME")(building.place)
rule("variable : variable '[' expression ']'")(building.indexed)
