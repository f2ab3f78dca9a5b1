"""The grammar of C-IPL, with the tree that each rule builds."""

from __future__ import annotations

from typing import NamedTuple

from cipl.frontends.languages.c_ipl import tree
from cipl.frontends.languages.c_ipl.tree import Block, Declaration, Expression, Statement, Type
from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.source import Span

grammar = Grammar(
    "nonassoc WITHOUT_ELSE",  # An `else` belongs to the nearest `if`.
    "nonassoc 'else'",
    "left '||'",
    "left '&&'",
    "left '==' '!='",
    "left '<' '<=' '>' '>='",
    "right ':' '>>' '<<'",
    "left '+' '-'",
    "left '*' '/'",
    "right UNARY",
)
rule = grammar.rule

# Declarations

grammar.sequence("program", "global")
grammar.choice("global : variable", "global : function")


class WrittenType(NamedTuple):
    span: Span
    type: Type


@rule("type : 'int'", "type : 'float'")
def number_type(word: Token) -> WrittenType:
    return WrittenType(word.span, Type(word.type))


@rule("type : 'int' 'list'", "type : 'float' 'list'")
def list_type(element: Token, word: Token) -> WrittenType:
    return WrittenType(element.span.to(word.span), tree.LIST_OF[Type(element.type)])


@rule("declaration : type NAME")
def declaration(written: WrittenType, name: Token) -> Declaration:
    return Declaration(written.span.to(name.span), written.type, name)


@rule("variable : declaration ';'")
def variable(declared: Declaration, _: Token) -> Declaration:
    return declared


@rule("function : declaration '(' optional_parameters ')' block")
def function(
    header: Declaration, _: Token, parameters: list[Declaration] | None, __: Token, body: Block
) -> tree.Function:
    return tree.Function(header.span.to(body.span), header, parameters or [], body)


grammar.choice("optional_parameters :", "optional_parameters : parameters")
grammar.sequence("parameters", "declaration", "','")

# Statements


@rule("block : '{' items '}'")
def block(opening: Token, items: list[Statement], closing: Token) -> Block:
    return Block(opening.span.to(closing.span), items)


grammar.sequence("items", "item")
grammar.choice("item : variable", "item : statement", "statement : block")


@rule("statement : ';'")
def empty(end: Token) -> Statement:
    return Block(end.span, [])


@rule("statement : expression ';'")
def evaluate(value: Expression, end: Token) -> Statement:
    return tree.Evaluate(value.span.to(end.span), value)


@rule("condition : '(' expression ')'")
def condition(_: Token, value: Expression, __: Token) -> Expression:
    return value


@rule("statement : 'if' condition statement %prec WITHOUT_ELSE")
def if_(word: Token, test: Expression, then: Statement) -> Statement:
    return tree.If(word.span.to(then.span), test, then, None)


@rule("statement : 'if' condition statement 'else' statement")
def if_else(
    word: Token, test: Expression, then: Statement, _: Token, other: Statement
) -> Statement:
    return tree.If(word.span.to(other.span), test, then, other)


@rule("statement : 'for' '(' clause clause optional ')' statement")
def for_(
    word: Token,
    _: Token,
    start: Expression | None,
    test: Expression | None,
    step: Expression | None,
    __: Token,
    body: Statement,
) -> Statement:
    return tree.For(word.span.to(body.span), start, test, step, body)


@rule("clause : optional ';'")
def clause(value: Expression | None, _: Token) -> Expression | None:
    return value


grammar.choice("optional :", "optional : expression")


@rule("statement : 'return' expression ';'")
def return_(word: Token, value: Expression, end: Token) -> Statement:
    return tree.Return(word.span.to(end.span), value)


@rule("statement : 'read' '(' NAME ')' ';'")
def read(word: Token, _: Token, target: Token, __: Token, end: Token) -> Statement:
    return tree.Read(word.span.to(end.span), name(target))


@rule("statement : 'write' '(' printed ')' ';'", "statement : 'writeln' '(' printed ')' ';'")
def write(word: Token, _: Token, value: Expression, __: Token, end: Token) -> Statement:
    form = tree.WriteLine if word.type == "writeln" else tree.Write
    return form(word.span.to(end.span), value)


grammar.choice("printed : expression")

# Expressions

grammar.choice("expression : operand")


@rule("expression : NAME '=' expression")
def assignment(target: Token, operator: Token, value: Expression) -> Expression:
    return tree.Assignment(target.span.to(value.span), operator, [name(target), value])


_BINARY_FORMS: dict[str, type[Expression]] = {
    **dict.fromkeys(["||", "&&"], tree.Logical),
    **dict.fromkeys(["==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/"], tree.Binary),
    **dict.fromkeys([">>", "<<"], tree.Transform),
    ":": tree.Cons,
}


@rule(*(f"operand : operand '{operator}' operand" for operator in _BINARY_FORMS))
def binary(left: Expression, operator: Token, right: Expression) -> Expression:
    return _BINARY_FORMS[operator.type](left.span.to(right.span), operator, [left, right])


@rule(*(f"operand : '{operator}' operand %prec UNARY" for operator in "-+!?%"))
def unary(operator: Token, operand: Expression) -> Expression:
    return tree.Unary(operator.span.to(operand.span), operator, [operand])


@rule("operand : INT", "operand : FLOAT", "operand : 'NIL'", "printed : STRING")
def literal(token: Token) -> Expression:
    return tree.Literal(token.span, token, [])


@rule("operand : NAME")
def name(token: Token) -> Expression:
    return tree.Name(token.span, token, [])


@rule("operand : NAME '(' optional_arguments ')'")
def call(callee: Token, _: Token, arguments: list[Expression] | None, end: Token) -> Expression:
    return tree.Call(callee.span.to(end.span), callee, arguments or [])


grammar.choice("optional_arguments :", "optional_arguments : arguments")
grammar.sequence("arguments", "expression", "','")


@rule("operand : '(' expression ')'")
def parenthesised(opening: Token, inside: Expression, closing: Token) -> Expression:
    inside.span = opening.span.to(closing.span)
    inside.in_parentheses = True
    return inside
