"""Make a failing program small: drop each piece, or put a simpler one in its place.

Most attempts give a program that is invalid, never ends, or no longer fails. The caller's test
turns all of those down, so nothing here needs to know a language.
"""

from collections.abc import Callable, Iterator

from cipl.generation.programs import LISTS, Piece, Program, Sort, piece

MAX_ATTEMPTS = 3000

_SIMPLEST = {
    Sort.STATEMENTS: ("",),
    Sort.INT: ("0", "1"),
    Sort.BYTE: ("0", "1"),
    Sort.FLOAT: ("0.0", "1.0"),
    Sort.STRING: ('""',),
    Sort.BOOLEAN: ("true", "false"),
    **dict.fromkeys(LISTS, ("NIL",)),
}


Candidates = Callable[[Piece], Iterator[Piece]]
"""What might stand in a piece's place."""


def shrink(
    program: Program, still_fails: Callable[[Program], bool], rewritings: Candidates | None = None
) -> Program:
    """A language's own `rewritings` are tried when nothing else helps."""
    tried = {program.text}

    def accepts(tree: Piece) -> bool:
        candidate = program._replace(tree=tree)
        if len(tried) > MAX_ATTEMPTS or candidate.text in tried:
            return False
        tried.add(candidate.text)
        return still_fails(candidate)

    def exhausted(tree: Piece, sorts: set[Sort], candidates: Candidates) -> Piece:
        while (smaller := _shrunk(tree, sorts, candidates, accepts)) != tree:
            tree = smaller
        return tree

    tree: Piece | None = program.tree
    while tree:
        # Statements first: dropping one saves all the attempts on its expressions.
        tree = exhausted(exhausted(tree, {Sort.STATEMENTS}, _simpler), set(Sort), _simpler)
        program = program._replace(tree=tree)
        rewritten = exhausted(tree, {Sort.STATEMENTS}, rewritings) if rewritings else tree
        tree = None if rewritten == tree else rewritten
    while program.words and still_fails(shorter := _with_less_input(program)):
        program = shorter
    return program


def _with_less_input(program: Program) -> Program:
    return program._replace(words=program.words[: len(program.words) * 3 // 4])


def _shrunk(
    node: Piece, sorts: set[Sort], candidates: Candidates, accepts: Callable[[Piece], bool]
) -> Piece:
    """`accepts` is asked about each piece that might stand in this one's place."""
    if node.sort not in sorts:
        return node
    for candidate in candidates(node):
        if accepts(candidate := candidate.at(node.needs)):
            return _shrunk(candidate, sorts, candidates, accepts)
    # Backwards, so that uses go before their declarations.
    for place, part in reversed(list(enumerate(node.parts))):
        if isinstance(part, Piece):

            def holding(child: Piece, node: Piece = node, place: int = place) -> Piece:
                return node._replace(parts=(*node.parts[:place], child, *node.parts[place + 1 :]))

            node = holding(_shrunk(part, sorts, candidates, lambda child: accepts(holding(child))))
    return node


def _simpler(node: Piece) -> Iterator[Piece]:
    if str(node) not in _SIMPLEST[node.sort]:
        yield from (piece(node.sort, text) for text in _SIMPLEST[node.sort])
    is_sequence = not any(isinstance(part, str) for part in node.parts)
    if not is_sequence:
        yield from _nearest_inside(node, node.sort)


def _nearest_inside(node: Piece, sort: Sort) -> Iterator[Piece]:
    for part in node.parts:
        if isinstance(part, Piece):
            yield from [part] if part.sort is sort else _nearest_inside(part, sort)
