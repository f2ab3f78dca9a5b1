"""Measure recovery: delete or insert one token at random in valid programs.

Of the mutants that are invalid, a good one gets exactly one error, within a line of the change.

    python -m tests.frontends.mutations [--count N] [--seed N] [--show] [FILE ...]
"""

import argparse
import random
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from cipl.base.diagnostics import Severity
from cipl.base.source import Source, read_source
from cipl.languages import analyse, language_for

PROGRAMS = sorted((Path(__file__).parents[1] / "cases" / "c-ipl").glob("*.c"))


class Mutant(NamedTuple):
    source: Source
    line: int
    change: str


class Trial(NamedTuple):
    mutant: Mutant
    errors: list

    @property
    def is_good(self):
        return len(self.errors) == 1 and abs(self.errors[0].span.line - self.mutant.line) <= 1


def mutate(source, tokens, vocabulary, chance):
    """Every type of token is as likely to be inserted as any other."""
    token = chance.choice(tokens)
    line, column, _, end = token.span
    if chance.random() < 0.5:
        word, change = " " * len(token.text), f"delete {token.text}"
    else:
        word = chance.choice(chance.choice(vocabulary))
        end, change = column, f"insert {word}"
        word = f"{word} " if source.lines[line - 1][: column - 1][-1:] in ("", " ") else f" {word} "
    lines = list(source.lines)
    text = lines[line - 1]
    lines[line - 1] = f"{text[: column - 1]}{word}{text[end - 1 :]}"
    return Mutant(Source(source.name, "\n".join(lines)), line, change)


def trials(paths, count, seed):
    """`count` invalid mutants, with their errors."""
    chance = random.Random(seed)
    sources = [read_source(str(path)) for path in paths]
    programs = [(each, analyse(each, language_for(each.name)).tokens) for each in sources]
    words = {}
    for _, tokens in programs:
        for token in tokens:
            words.setdefault(token.type, []).append(token.text)
    while count:
        mutant = mutate(*chance.choice(programs), list(words.values()), chance)
        diagnostics = analyse(mutant.source, language_for(mutant.source.name)).diagnostics
        if errors := [each for each in diagnostics if each.severity is Severity.ERROR]:
            count -= 1
            yield Trial(mutant, errors)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", default=PROGRAMS, help="valid programs to mutate")
    parser.add_argument("--count", type=int, default=5000, help="how many invalid mutants to try")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--show", action="store_true", help="list the mutants that fall short")
    options = parser.parse_args()
    outcomes = Counter()
    for trial in trials(options.files, options.count, options.seed):
        (source, line, change), errors = trial
        miss = "one error, further away" if len(errors) == 1 else "several errors"
        outcomes["one error, within a line" if trial.is_good else miss] += 1
        if options.show and not trial.is_good:
            print(f"{Path(source.name).name}:{line}: {change}: {source.lines[line - 1].strip()}")
            for error in errors[:4]:
                print(f"    {error.span.line}: {error.message}")
    for outcome, count in outcomes.most_common():
        print(f"{count / options.count:6.1%}  {outcome}")


if __name__ == "__main__":
    main()
