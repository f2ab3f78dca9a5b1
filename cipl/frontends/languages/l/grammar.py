"""The grammar of L, with the tree that each rule builds."""

from __future__ import annotations

from itertools import chain

from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.literals import integer_value
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import building, nodes
from cipl.frontends.tree.building import COMPARISONS, operators, statement
from cipl.frontends.tree.nodes import Declaration, Expression
from cipl.frontends.tree.symbols import Kind
from cipl.frontends.tree.types import Scalar

grammar = Grammar("nonassoc WITHOUT_ELSE", "nonassoc 'else'")
rule = grammar.rule

# Declarations

rule("program : declarations main")(lambda declarations, main: [*chain(*declarations), main])
grammar.sequence("declarations", "declaration")


@rule("declaration : type variables ';'")
def declaration(word: Token, variables: list[Declaration], _: Token) -> list[Declaration]:
    for each in variables:
        each.type = Scalar(word.type)
    return variables


grammar.choice("type : 'int'", "type : 'byte'", "type : 'boolean'", "type : 'string'")
grammar.sequence("variables", "variable", "','")


@rule("variable : NAME", "variable : NAME '=' expression")
def variable(name: Token, _: Token | None = None, value: Expression | None = None) -> Declaration:
    span = name.span.to((value or name).span)
    return Declaration(span, name, Scalar.UNKNOWN, initial=value)


@rule("declaration : 'const' NAME '=' signed_constant ';'")
def constant(word: Token, name: Token, _: Token, value: Expression, __: Token) -> list[Declaration]:
    return [Declaration(word.span.to(value.span), name, Scalar.UNKNOWN, Kind.CONSTANT, value)]


grammar.choice("signed_constant : constant")
rule("signed_constant : '-' constant")(building.sign)

# Commands

rule("main : 'main' commands 'end'", "body : 'begin' commands 'end'")(
    statement(nodes.Block, "items")
)
grammar.sequence("commands", "command")
grammar.choice("body : command")
rule("command : ';'")(statement(nodes.Empty))
rule("command : name '=' expression ';'")(statement(nodes.Assignment, "target", "value"))
rule("command : 'readln' '(' name ')' ';'")(statement(nodes.Read, "target"))
rule("command : 'write' '(' expressions ')' ';'")(statement(nodes.Write, "values"))
rule("command : 'writeln' '(' expressions ')' ';'")(statement(nodes.WriteLine, "values"))
grammar.sequence("expressions", "expression", "','")
rule("command : 'while' '(' expression ')' body")(statement(nodes.While, "condition", "body"))
rule(
    "command : 'if' '(' expression ')' 'then' body %prec WITHOUT_ELSE",
    "command : 'if' '(' expression ')' 'then' body 'else' body",
)(statement(nodes.If, "condition", "then", "otherwise"))

# Expressions

grammar.choice("expression : sum", "sum : term", "term : factor")
grammar.choice("factor : name", "factor : constant")
operators(grammar, "expression : sum {} sum", nodes.Comparison, *COMPARISONS)
operators(grammar, "sum : sum {} term", nodes.Arithmetic, "+", "-")
operators(grammar, "sum : sum {} term", nodes.Or, "or")
operators(grammar, "term : term {} factor", nodes.Arithmetic, "*", "/")
operators(grammar, "term : term {} factor", nodes.And, "and")


@rule("sum : '+' term", "sum : '-' term")
def signed(sign: Token, term: Expression) -> Expression:
    """The sign covers the whole term, except that the `-` of `-32768` belongs to that literal."""
    products, first = [], term
    while isinstance(first, nodes.Arithmetic) and not first.in_parentheses:
        products.append(first)
        first = first.operands[0]
    if not products or sign.type == "+" or integer_value(first.token.text) != 32768:
        return building.sign(sign, term)
    products[-1].operands[0] = building.sign(sign, first)
    for product in products:
        product.span = sign.span.to(product.span)
    return term


rule("factor : 'not' factor")(building.not_)
rule("factor : '(' expression ')'")(building.parenthesised)
rule("name : NAME")(building.place)
rule("constant : INT", "constant : STRING", "constant : 'true'", "constant : 'false'")(
    building.literal
)
