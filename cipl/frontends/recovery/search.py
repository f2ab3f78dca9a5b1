"""Find a repair for a syntax error.

First the small ones: delete, insert or replace a token near the error, or repair a brace that the
indentation points at. The one after which the tables get furthest wins, and the cheapest of those
(Burke and Fisher, 1987). If none gets through the statement, skip to where parsing can go on.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from cipl.frontends.recovery.braces import Suspicion
from cipl.frontends.recovery.repairs import Repair, Site
from cipl.frontends.syntax.spelling import nearest
from cipl.frontends.syntax.tokens import END, NAME, STRAY, Token

HORIZON = 40
"""How many tokens after the error a repair is tried on, and how many before it may change."""
CONVINCING = 4
"""A repair after which this many tokens parse is good enough, even short of a statement's end."""
LONGEST_COMPLETION = 8

# What each edit costs. Only their order matters: the more common a mistake, the cheaper its repair.
BRACE_BY_INDENTATION = -1
RESPELL_KEYWORD = 0
END_LINE = 1
DELETE_STRAY = 2
INSERT = 3
DELETE = 3.25  # Dearer than inserting one of the three likeliest tokens.
COMPLETE, PER_COMPLETING_TOKEN = 4, 0.5
REPLACE = 5
DELETE_TWO = 7
# Added to those. Going against the count of braces would only move the error out of sight.
BALANCES_BRACES, UNBALANCES_BRACES = -2, 10
LOSES_DECLARATION = 0.5
# Among equals, the likelier token wins, then the nearer place, then the earlier suspicion.
PER_RANK, PER_TOKEN_BACK, PER_LINE_BACK, PER_SUSPICION = 0.1, 0.05, 1, 0.01


class Edit(NamedTuple):
    cost: float
    start: int
    end: int
    types: tuple[str, ...] = ()


def small_repair(site: Site, suspicions: list[Suspicion]) -> Repair | None:
    best, furthest = None, 0
    for _, start, end, types in sorted([*_brace_edits(site, suspicions), *_local_edits(site)]):
        # Most edits fail at once, and this spares making their tokens.
        if site.recogniser.after_all(site.stack(start), (*types, site[end].type)):
            repair = Repair(start, end, site.made_up(start, *types))
            reach = site.reach(repair, HORIZON)
            if reach > max(furthest, end):
                best, furthest = repair, reach
            if reach == HORIZON:
                break
    if best is None:
        return None
    is_enough = furthest > min(site.statement_end(), max(best.end, 0) + CONVINCING - 1)
    return best if is_enough or ends_line(site, best) else None


def ends_line(site: Site, repair: Repair) -> bool:
    """Whether it only puts a `;` at the end of a line."""
    types = [token.type for token in repair.tokens]
    is_last = site.starts_line(repair.start) or site[repair.start].type in (
        site.advice.closing,
        END,
    )
    return repair.start == repair.end and types == [";"] and is_last


def _local_edits(site: Site) -> Iterator[Edit]:
    advice = site.advice
    surplus = dict.fromkeys(advice.openings, 1) | {advice.closing: -1}

    def edit(cost: float, start: int, end: int, *types: str) -> Edit:
        change = sum(surplus.get(each, 0) for each in types)
        change -= sum(surplus.get(site[each].type, 0) for each in range(start, end))
        if change:
            cost += BALANCES_BRACES if change * site.unclosed < 0 else UNBALANCES_BRACES
        if any(site[each].type in advice.declaring for each in range(start, end)):
            cost += LOSES_DECLARATION
        lines = site[0].span.line - site[end].span.line if end < 0 else 0
        return Edit(cost - start * PER_TOKEN_BACK + lines * PER_LINE_BACK, start, end, types)

    first = site.statement_start()
    for _ in range(2):  # As far as `;` can tell, the header of a `for` is three statements.
        first = site.statement_start(max(first - 1, -len(site.parsed)))
    for position in range(max(first, -HORIZON), 1):
        token = site[position]
        is_changeable = token.type != END and token.span[:2] != token.span[2:]
        for rank, kind in enumerate(advice.insertable):
            if site.accepts(kind, position):
                is_line_end = kind == ";" and site.starts_line(position)
                yield edit(
                    END_LINE if is_line_end else INSERT + rank * PER_RANK, position, position, kind
                )
                if is_changeable:
                    yield edit(REPLACE + rank * PER_RANK, position, position + 1, kind)
        if is_changeable:
            yield edit(DELETE_STRAY if token.type == STRAY else DELETE, position, position + 1)
        if token.type == NAME and len(token.text) > 1:
            keyword = nearest(token.text, advice.keywords)
            if keyword:
                yield edit(RESPELL_KEYWORD, position, position + 1, keyword)
    if END not in (site[0].type, site[1].type):
        yield edit(DELETE_TWO, 0, 2)
    completion = islice(site.recogniser.completion(site.stack(0), advice.closers), 3)
    types = [kind for kind, _ in completion]
    for count in range(2, len(types) + 1):
        yield edit(COMPLETE + count * PER_COMPLETING_TOKEN, 0, 0, *types[:count])


def _brace_edits(site: Site, suspicions: list[Suspicion]) -> Iterator[Edit]:
    for rank, (token, missing) in enumerate(suspicions):
        position = _position(site, token)
        opens = missing != site.advice.closing
        if position is not None and site.unclosed * (1 if opens else -1) <= 0:
            cost = BRACE_BY_INDENTATION + rank * PER_SUSPICION
            if missing:
                yield Edit(cost, position, position, (missing,))
            else:
                yield Edit(cost, position, position + 1)


def _position(site: Site, token: Token) -> int | None:
    if token is site[0]:
        return 0
    index = bisect_left(site.parsed, token.span, key=lambda each: each.span)
    is_there = index < len(site.parsed) and site.parsed[index] is token
    return index - len(site.parsed) if is_there else None


def skip(site: Site) -> Repair:
    """Drop tokens up to the next statement, declaration or function, and finish what was open."""
    advice, recogniser = site.advice, site.recogniser
    ways: list[tuple[int, list[str]]] = []
    for start in dict.fromkeys([0, site.statement_start()]):
        completion = recogniser.completion(site.stack(start), advice.closers)
        types = [kind for kind, _ in islice(completion, LONGEST_COMPLETION)]
        types = types[: types.index(advice.closing)] if advice.closing in types else types
        ways += [(start, types[:count]) for count in range(len(types) + 1)]
    stacks = [recogniser.after_all(site.stack(start), types) for start, types in ways]

    depth = end = 0
    while (token := site[end]).type != END:
        is_boundary = token.type in site.delimiters or site[end - 1].type in site.delimiters
        starts_anew = site.starts_line(end) and (end == 0 or token.type in advice.keywords)
        if depth == 0 and (is_boundary or starts_anew):
            upcoming = site.types(end, end + 2)
            needed = 1 if token.type in site.delimiters else 2
            for (start, types), stack in zip(ways, stacks, strict=True):
                if stack and recogniser.progress(stack, upcoming) >= needed:
                    return Repair(start, end, site.made_up(start, *types))
        depth = max(0, depth + (token.type == advice.opening) - (token.type == advice.closing))
        end += 1
    rest = [kind for kind, _ in recogniser.completion(site.stack(0), advice.closers)]
    return Repair(0, end, site.made_up(0, *rest))
