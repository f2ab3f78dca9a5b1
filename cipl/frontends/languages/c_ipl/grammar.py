"""The grammar of C-IPL, with the tree that each rule builds."""

from typing import NamedTuple

from cipl.base.source import Span
from cipl.frontends.languages.c_ipl.nodes import Assign, Cons, Filter, Head, Map, Pop, Tail
from cipl.frontends.syntax.grammar import Grammar
from cipl.frontends.syntax.tokens import Token
from cipl.frontends.tree import building, nodes
from cipl.frontends.tree.building import operators, place, statement, unary
from cipl.frontends.tree.nodes import Declaration, Expression, Statement
from cipl.frontends.tree.types import List, Scalar, Type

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
    return WrittenType(word.span, Scalar(word.type))


@rule("type : 'int' 'list'", "type : 'float' 'list'")
def list_type(element: Token, word: Token) -> WrittenType:
    return WrittenType(element.span.to(word.span), List(Scalar(element.type)))


@rule("declaration : type NAME")
def declaration(written: WrittenType, name: Token) -> Declaration:
    return Declaration(written.span.to(name.span), name, written.type)


rule("variable : declaration ';'")(lambda declared, _: declared)
rule("function : declaration '(' optional_parameters ')' block")(building.function)
grammar.choice("optional_parameters :", "optional_parameters : parameters")
grammar.sequence("parameters", "declaration", "','")

# Statements

rule("block : '{' items '}'")(statement(nodes.Block, "items"))
grammar.sequence("items", "item")
grammar.choice("item : variable", "item : statement", "statement : block")
rule("statement : ';'")(lambda end: nodes.Block(end.span, []))
rule("statement : expression ';'")(statement(nodes.Evaluate, "value"))
rule("condition : '(' expression ')'")(lambda _, value, __: value)
rule(
    "statement : 'if' condition statement %prec WITHOUT_ELSE",
    "statement : 'if' condition statement 'else' statement",
)(statement(nodes.If, "condition", "then", "otherwise"))


@rule("statement : 'for' '(' clause clause optional ')' statement")
def for_(
    word: Token,
    _: Token,
    first: Expression | None,
    condition: Expression | None,
    last: Expression | None,
    __: Token,
    body: Statement,
) -> Statement:
    start, step = (nodes.Evaluate(each.span, each) if each else None for each in (first, last))
    return nodes.For(word.span.to(body.span), condition, body, start, step)


rule("clause : optional ';'")(lambda value, _: value)
grammar.choice("optional :", "optional : expression")
rule("statement : 'return' expression ';'")(statement(nodes.Return, "value"))


@rule("statement : 'read' '(' NAME ')' ';'")
def read(word: Token, _: Token, target: Token, __: Token, end: Token) -> Statement:
    return nodes.Read(word.span.to(end.span), place(target))


rule("statement : 'write' '(' printed ')' ';'")(statement(nodes.Write, "values"))
rule("statement : 'writeln' '(' printed ')' ';'")(statement(nodes.WriteLine, "values"))
rule("printed : expression")(lambda value: [value])
rule("printed : STRING")(lambda text: [building.literal(text)])

# Expressions

grammar.choice("expression : operand")


@rule("expression : NAME '=' expression")
def assignment(target: Token, operator: Token, value: Expression) -> Expression:
    return Assign(target.span.to(value.span), operator, [place(target), value])


_BINARY = "operand : operand {} operand"
operators(grammar, _BINARY, nodes.Or, "||")
operators(grammar, _BINARY, nodes.And, "&&")
operators(grammar, _BINARY, nodes.Comparison, *building.COMPARISONS)
operators(grammar, _BINARY, nodes.Arithmetic, "+", "-", "*", "/")
operators(grammar, _BINARY, Map, ">>")
operators(grammar, _BINARY, Filter, "<<")
operators(grammar, _BINARY, Cons, ":")
for sign, form in {"-": nodes.Sign, "+": nodes.Sign, "!": Tail, "?": Head, "%": Pop}.items():
    rule(f"operand : '{sign}' operand %prec UNARY")(unary(form))
rule("operand : INT", "operand : FLOAT", "operand : 'NIL'")(building.literal)
rule("operand : NAME")(place)
rule("operand : NAME '(' optional_arguments ')'")(building.call)
grammar.choice("optional_arguments :", "optional_arguments : arguments")
grammar.sequence("arguments", "expression", "','")
rule("operand : '(' expression ')'")(building.parenthesised)
