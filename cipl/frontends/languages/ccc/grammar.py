"""The grammar of CC-2020-2, with the tree that each rule builds."""

from __future__ import annotations

from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import building, nodes
from cipl.frontends.tree.building import COMPARISONS, operators, statement
from cipl.frontends.tree.nodes import Declaration, Expression
from cipl.frontends.tree.types import Scalar

grammar = Grammar("nonassoc WITHOUT_ELSE", "nonassoc 'else'")
rule = grammar.rule

# Functions and declarations

grammar.choice("program : functions")
rule("program : statement")(lambda only: [only])
grammar.sequence("functions", "function")


rule("function : header '(' optional_parameters ')' block")(building.function)
rule("header : 'def' NAME")(
    lambda word, name: Declaration(word.span.to(name.span), name, Scalar.VOID)
)
grammar.choice("optional_parameters :", "optional_parameters : parameters")
rule("optional_parameters : parameters ','", "optional_arguments : arguments ','")(
    lambda items, _: items
)
grammar.sequence("parameters", "parameter", "','")
grammar.choice("type : 'int'", "type : 'float'", "type : 'string'")


@rule("declaration : type NAME", "parameter : type NAME")
def declaration(word: Token, name: Token) -> Declaration:
    return Declaration(word.span.to(name.span), name, Scalar(word.type))


rule("declaration : declaration '[' INT ']'")(building.sized)

# Statements

rule("block : '{' statements '}'")(statement(nodes.Block, "items"))
grammar.sequence("statements", "statement")
grammar.choice("statement : block")
rule("statement : declaration ';'", "statement : assignment ';'")(lambda first, _: first)
rule("statement : ';'")(statement(nodes.Empty))
rule("statement : 'print' expression ';'")(building.write(nodes.WriteLine))
rule("statement : 'read' place ';'")(statement(nodes.Read, "target"))
rule("statement : 'return' ';'")(statement(nodes.Return))
rule("statement : 'break' ';'")(statement(nodes.Break))
rule(
    "statement : 'if' '(' expression ')' statement %prec WITHOUT_ELSE",
    "statement : 'if' '(' expression ')' statement 'else' statement",
)(statement(nodes.If, "condition", "then", "otherwise"))
rule("statement : 'for' '(' assignment ';' expression ';' assignment ')' statement")(
    statement(nodes.For, "start", "condition", "step", "body")
)
rule("assignment : place '=' assigned")(statement(nodes.Assignment, "target", "value"))
grammar.choice("assigned : expression", "assigned : allocation")


@rule("allocation : 'new' type '[' sum ']'")
def allocation(word: Token, type: Token, _: Token, size: Expression, end: Token) -> Expression:
    return nodes.New(word.span.to(end.span), type, [size])


rule("allocation : allocation '[' sum ']'")(building.indexed)


rule("assigned : NAME '(' optional_arguments ')'")(building.call)
grammar.choice("optional_arguments :", "optional_arguments : arguments")
grammar.sequence("arguments", "expression", "','")

# Expressions

grammar.choice("expression : sum", "sum : term", "term : unary", "unary : factor", "factor : place")
operators(grammar, "expression : sum {} sum", nodes.Comparison, *COMPARISONS)
operators(grammar, "sum : sum {} term", nodes.Arithmetic, "+", "-")
operators(grammar, "term : term {} unary", nodes.Arithmetic, "*", "/", "%")
rule("unary : '+' factor", "unary : '-' factor")(building.sign)
rule("factor : INT", "factor : FLOAT", "factor : STRING", "factor : 'null'")(building.literal)
rule("factor : '(' sum ')'")(building.parenthesised)
rule("place : NAME")(building.place)
rule("place : place '[' sum ']'")(building.indexed)
