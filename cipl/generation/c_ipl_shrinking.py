"""Ways to shrink a program that need to know C-IPL. They matter when a student is to read it."""

import re
from collections.abc import Iterator
from itertools import count

from cipl.generation.programs import LISTS, NUMBERS, Binding, Piece, Sort, blanks, line, piece

_HEADER = re.compile(r"([a-z ]+ )(\w+)\((.+)\) \{\n")


def rewritings(node: Piece) -> Iterator[Piece]:
    if node.sort is Sort.STATEMENTS:
        yield from _without_a_parameter(node)
        if node.parts and isinstance(node.parts[0], str) and not _HEADER.match(node.parts[0]):
            yield from _printed_at_once(node)


def _printed_at_once(statement: Piece) -> Iterator[Piece]:
    """Then the variables and loops that carried a wrong value to the output can go."""
    if str(statement).startswith(("int ", "float ")):
        return
    if not str(statement).startswith("write"):
        yield line("writeln($);", piece(Sort.INT, "1"))
    for part in statement.parts:
        if (
            isinstance(part, Piece)
            and part.sort in NUMBERS
            and not str(statement).startswith("write")
        ):
            yield line("writeln($);", part.at(Binding.ASSIGNMENT))
        elif isinstance(part, Piece) and part.sort in LISTS:
            yield line("writeln(?$);", part.at(Binding.UNARY))
            yield line("writeln($ == NIL);", part.at(Binding.LIST))


def _without_a_parameter(program: Piece) -> Iterator[Piece]:
    for function in program.parts:
        first = function.parts[0] if isinstance(function, Piece) and function.parts else None
        if isinstance(first, str) and (header := _HEADER.fullmatch(first)):
            for place in range(header[3].count(",") + 1):
                yield _dropping(program, header[2], place)


def _dropping(node: Piece, name: str, place: int) -> Piece:
    """Without one parameter of a function, and its argument in each call."""
    parts = [
        _dropping(each, name, place) if isinstance(each, Piece) else each for each in node.parts
    ]
    first = parts[0] if parts and isinstance(parts[0], str) else ""
    if first == f"{name}(":
        arguments = [each for index, each in enumerate(parts[1::2]) if index != place]
        parts = list(piece(node.sort, f"{name}({blanks(arguments)})", *arguments).parts)
    elif (header := _HEADER.fullmatch(first)) and header[2] == name:
        kept = [each for index, each in enumerate(header[3].split(", ")) if index != place]
        parts[0] = f"{header[1]}{name}({', '.join(kept)}) {{\n"
    return node._replace(parts=tuple(parts))


def tidied(text: str) -> str:
    """Number the names from 1 again, so that two programs that shrink alike become the same."""
    numbers, names = count(1), dict[str, str]()

    def renamed(name: re.Match[str]) -> str:
        if name[0] not in names:
            names[name[0]] = f"{name[1]}{next(numbers)}"
        return names[name[0]]

    return re.sub(r"\b([a-z]+)\d+\b", renamed, text)
