"""`--profile`: the instructions that a run has executed, by function and by line."""

from __future__ import annotations

from collections import Counter
from itertools import accumulate
from typing import Final, NamedTuple

from cipl.base.call_stacks import calls_at
from cipl.base.messages import printable
from cipl.base.source import Source
from cipl.tac.machine.state import Machine
from cipl.tac.origins import Origins

SHOWN_LINES: Final = 10
_SHOWN_CHARACTERS: Final = 70


class Profile(NamedTuple):
    functions: Counter[str]
    """Without what they call. Inlined code counts for the function that it was written in."""
    lines: Counter[int]


def profile_of(machine: Machine) -> Profile:
    origins, profile = Origins(machine.program, machine.listing), Profile(Counter(), Counter())
    for position, times in enumerate(accumulate(machine.tally)):
        if times:
            routine, span = origins.routine(position), origins.span(position)
            call = next(calls_at(routine, span), None)
            profile.functions[call.function if call else routine.partition(".")[0]] += times
            if span.line:
                profile.lines[span.line] += times
    return profile


def profile_as_json(profile: Profile) -> dict[str, object]:
    functions, lines = profile.functions.most_common(), profile.lines.most_common()
    return {
        "functions": [{"function": name, "instructions": count} for name, count in functions],
        "lines": [{"line": line, "instructions": count} for line, count in lines],
    }


def profile_as_text(profile: Profile, source: Source) -> str:
    total = profile.functions.total()

    def row(count: int, text: str) -> str:
        return printable(f"{count:>14,} {count / total:>7.1%}  {text}")

    def quoted(line: int) -> str:
        text = " ".join(source.lines[line - 1].split())
        return f"{line:>4}  {text[:_SHOWN_CHARACTERS]}{'...' * (len(text) > _SHOWN_CHARACTERS)}"

    rows = [
        "  instructions   share  function",
        *(row(count, name) for name, count in profile.functions.most_common()),
        "",
        "  instructions   share  line",
        *(row(count, quoted(line)) for line, count in profile.lines.most_common(SHOWN_LINES)),
    ]
    return "".join(f"{text}\n" for text in rows)
