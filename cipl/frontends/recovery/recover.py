"""Repair a program's tokens until they parse, with one error for each mistake.

At each error, a language's own `habits` are asked first, and then `search`. A repair is a guess,
so the report learns which statements are damaged and which declarations may be lost: the checker
then goes through the whole repaired program, and nothing that follows from a guess is shown.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import inf

from cipl.base.diagnostics import Diagnostic
from cipl.base.source import Span
from cipl.frontends.recovery import search, wording
from cipl.frontends.recovery.braces import Suspicion, suspicions
from cipl.frontends.recovery.recogniser import Recogniser
from cipl.frontends.recovery.repairs import Advice, Repair, Site
from cipl.frontends.report import Report
from cipl.frontends.syntax.parsing import Parser
from cipl.frontends.syntax.tokens import END, NAME, STRAY, Token

MAX_SEARCHES = 100
"""After so many errors, recovery only skips, which takes no time to speak of."""
MAX_SUSPICIONS = 6


def recover(tokens: list[Token], parser: Parser, advice: Advice, report: Report) -> list[Token]:
    if not report.is_cut_short and (refusal := advice.refusal(tokens)):
        report.diagnostics, report.has_errors = [refusal], True
        site = Site(tokens[-1:], Recogniser(parser.grammar, parser.tables), advice)
        return [*search.skip(site).tokens, tokens[-1]]  # The smallest program.
    recovery = _Recovery(tokens, parser, advice, report)
    while recovery.site.advance():
        recovery.repair()
    recovery.tell_report()
    return recovery.site.parsed


class _Recovery:
    def __init__(self, tokens: list[Token], parser: Parser, advice: Advice, report: Report) -> None:
        self.advice = advice
        self.site = Site(tokens, Recogniser(parser.grammar, parser.tables), self.advice)
        self.report = report
        self.suspicions = sorted(suspicions(tokens, self.advice), key=_place)
        self.lost_names: list[Token] = []
        self.searches = 0

    def repair(self) -> None:
        site = self.site
        self.searches += 1
        repair = self.habit() if self.searches <= MAX_SEARCHES else None
        if repair is None:
            repair = self.guess()
        if repair.error:
            self.report.add(repair.error)
        self.report.has_errors = True
        self.lost_names += repair.excused
        if not repair.is_certain:
            self.mark_damage(repair)
        site.apply(repair)

    def habit(self) -> Repair | None:
        for recognise in self.advice.habits:
            repair = recognise(self.site)
            if repair and self.gets_past_error(repair):
                return repair
        return None

    def gets_past_error(self, repair: Repair) -> bool:
        """What comes after a certain repair may be another mistake. A guess must go further."""
        site = self.site
        types = [token.type for token in repair.tokens if token.span[:2] <= site[0].span[:2]]
        if not repair.is_certain and site[repair.end].type != STRAY:
            types = [token.type for token in (*repair.tokens, site[repair.end])]
        return site.recogniser.after_all(site.stack(repair.start), types) is not None

    def guess(self) -> Repair:
        site = self.site
        small = None
        if self.searches <= MAX_SEARCHES:
            small = search.small_repair(site, self.recent_suspicions())
        repair = small or search.skip(site)
        removed = site.tokens(repair.start, repair.end)
        statement = site.tokens(site.statement_start(), max(repair.end, 1))
        is_follow_on = any(token.damaged for token in statement) or (
            site[0].type == END and self.report.is_cut_short
        )
        strays = [token for token in removed if token.type == STRAY]
        error: Diagnostic | None = None
        if not (is_follow_on or site[0].type == STRAY):
            error = wording.describe(site, repair) if small else wording.unexpected(site)
        self.report_strays(strays, error, is_follow_on)

        around = site.tokens(site.statement_start(repair.start), site.statement_end(repair.end))
        lost = around if self.may_declare(around) else []
        if small and self.advice.closing in [token.type for token in (*removed, *repair.tokens)]:
            # A scope may now end in the wrong place. That hides only names that were declared.
            recent = site.tokens(site.statement_start(min(repair.start, -search.HORIZON)), 0)
            declared = self.names_after_declaring_words()
            lost = [*lost, *(token for token in recent if token.text in declared)]
        # One token and a `;` would be an odd statement: that token is more likely a slip.
        length = repair.start - site.statement_start(repair.start)
        is_certain = bool(error) and search.ends_line(site, repair) and length > 1
        return repair._replace(
            error=error, is_certain=is_certain, excused=() if is_certain else lost
        )

    def names_after_declaring_words(self) -> set[str]:
        leaders = {*self.advice.declaring, ","}
        return {name.text for word, name in pairwise(self.site.parsed) if word.type in leaders}

    def report_strays(self, strays: list[Token], error: Diagnostic | None, is_quiet: bool) -> None:
        """At most one error for each line."""
        line = error.span.line if error else self.site[-1].span.line if is_quiet else 0
        for token in strays:
            if token.span.line != line:
                line = token.span.line
                self.report.add(wording.stray(token, self.advice.title))

    def recent_suspicions(self) -> list[Suspicion]:
        end = bisect_right(self.suspicions, self.site[0].span, key=_place)
        return self.suspicions[max(0, end - MAX_SUSPICIONS) : end]

    def may_declare(self, tokens: list[Token]) -> bool:
        return any(token.type in self.advice.declaring for token in tokens)

    def mark_damage(self, repair: Repair) -> None:
        site = self.site
        before, after = site[repair.start - 1], site[repair.end]
        touched = list(repair.tokens)
        if before.type not in site.delimiters:
            touched.append(before)
        if not site.starts_line(repair.end) or not (
            repair.tokens or before.type in site.delimiters
        ):
            last = repair.tokens[-1] if repair.tokens else before
            if last.type not in site.delimiters or repair.end - repair.start < 2:
                touched.append(after)
        for token in touched:
            token.damaged = True

    def statements(self) -> Iterator[list[Token]]:
        statement = []
        for token in self.site.parsed:
            statement.append(token)
            if token.type in self.site.delimiters or token.type == END:
                yield statement
                statement = []

    def tell_report(self) -> None:
        end_of_file = self.site.parsed[-1].span
        bodies: list[Span] = []
        depth = 0
        for statement in self.statements():
            last = statement[-1]
            if any(token.damaged for token in statement) and statement[0].type != END:
                self.report.damaged.append(statement[0].span.to(last.span))
                if self.may_declare(statement):
                    self.lost_names += statement
            if last.type in self.advice.openings and depth == 0:
                bodies.append(last.span)
            depth += (last.type in self.advice.openings) - (last.type == self.advice.closing)
            if last.type == self.advice.closing and bodies:
                bodies[-1] = bodies[-1].to(last.span)

        # A lost name is excused to the end of its function, or else to the end of the file.
        beyond = Span(0, 0, end_of_file.line + 1, 1)
        for name in sorted(self.lost_names, key=lambda token: token.span):
            if name.type == NAME:
                index = bisect_left(bodies, (*name.span[:2], inf)) - 1
                is_local = index >= 0 and name.span[:2] < bodies[index][2:]
                reach = name.span.to(bodies[index] if is_local else beyond)
                stretches = self.report.excused.setdefault(name.text, [])
                if not stretches or stretches[-1][2:] < reach[2:]:
                    stretches.append(reach)


def _place(suspicion: Suspicion) -> Span:
    return suspicion.token.span
