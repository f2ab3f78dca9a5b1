"""The grammar of CC-2020-2, with the tree that each rule builds."""

from __future__ import annotations

from cipl.frontends.checking.scopes import Kind
from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import building
from cipl.frontends.tree import nodes as tree
from cipl.frontends.tree.building import COMPARISONS, operators, statement
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.types import Scalar

grammar = Grammar("nonassoc WITHOUT_ELSE", "nonassoc 'else'")
rule = grammar.rule

# Functions and declarations

grammar.choice("program : functions")
rule("program : statement")(lambda only: [only])
grammar.sequence("functions", "function")


@rule("function : 'def' NAME '(' optional_parameters ')' block")
def function(
    word: Token,
    name: Token,
    _: Token,
    parameters: list[Statement] | None,
    __: Token,
    body: Statement,
) -> Statement:
    parts = [*(parameters or []), body]
    return tree.Function(word.span.to(body.span), [], parts, name, Scalar.VOID, Kind.FUNCTION)


grammar.choice("optional_parameters :", "optional_parameters : parameters")
grammar.sequence("parameters", "parameter", "','")
grammar.choice("type : 'int'", "type : 'float'", "type : 'string'")


@rule("declaration : type NAME")
def declaration(word: Token, name: Token, kind: Kind = Kind.VARIABLE) -> Declaration:
    return Declaration(word.span.to(name.span), [], [], name, Scalar(word.type), kind)


rule("parameter : type NAME")(lambda word, name: declaration(word, name, Kind.PARAMETER))
rule("declaration : declaration '[' INT ']'")(building.sized)

# Statements

rule("block : '{' statements '}'")(statement(tree.Block))
grammar.sequence("statements", "statement")
grammar.choice("statement : block")
rule("statement : declaration ';'", "statement : assignment ';'")(lambda first, _: first)
rule("statement : ';'")(statement(Statement))
rule("statement : 'print' expression ';'")(statement(tree.WriteLine))
rule("statement : 'read' place ';'")(statement(tree.Read))
rule("statement : 'return' ';'")(statement(tree.Return))
rule("statement : 'break' ';'")(statement(tree.Break))
rule(
    "statement : 'if' '(' expression ')' statement %prec WITHOUT_ELSE",
    "statement : 'if' '(' expression ')' statement 'else' statement",
)(statement(tree.If))
rule("statement : 'for' '(' assignment ';' expression ';' assignment ')' statement")(
    statement(tree.For)
)
rule("assignment : place '=' assigned")(statement(tree.Assignment))
grammar.choice("assigned : expression", "assigned : allocation")


@rule("allocation : 'new' type '[' sum ']'")
def allocation(word: Token, type: Token, _: Token, size: Expression, end: Token) -> Expression:
    return tree.New(word.span.to(end.span), type, [size])


rule("allocation : allocation '[' sum ']'")(building.indexed)


@rule("assigned : NAME '(' optional_arguments ')'")
def call(name: Token, _: Token, arguments: list[Expression] | None, end: Token) -> Expression:
    return tree.Call(name.span.to(end.span), name, arguments or [])


grammar.choice("optional_arguments :", "optional_arguments : arguments")
grammar.sequence("arguments", "expression", "','")

# Expressions

grammar.choice("expression : sum", "sum : term", "term : unary", "unary : factor", "factor : place")
operators(grammar, "expression : sum {} sum", tree.Comparison, *COMPARISONS)
operators(grammar, "sum : sum {} term", tree.Arithmetic, "+", "-")
operators(grammar, "term : term {} unary", tree.Arithmetic, "*", "/", "%")
rule("unary : '+' factor", "unary : '-' factor")(building.sign)
rule("factor : INT", "factor : FLOAT", "factor : STRING", "factor : 'null'")(building.literal)
rule("factor : '(' sum ')'")(building.parenthesised)
rule("place : NAME")(building.place)
rule("place : place '[' sum ']'")(building.indexed)
