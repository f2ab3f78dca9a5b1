"""Generated programs mean the same to the stepper, to the translator and to the reference.

CIPL_TAC_SEEDS=FIRST:LAST runs a longer batch.
"""

import hashlib
import json
import os
import re
from functools import cache
from pathlib import Path

import pytest

from tests.tac.generator import Style, generate, input_for, style_for
from tests.tac.reference import REFERENCE, run_reference
from tests.tac.running import Tier, listing_of, program_of, run

SEEDS = range(*map(int, os.environ.get("CIPL_TAC_SEEDS", "0:60").split(":")))
RECORDED_SEEDS = range(60)
RECORDING = Path(__file__).with_name("generated.jsonl")
"""What the reference did with each of those seeds."""

REFERENCE_WARNING = re.compile(rb"warning: [^\n]*?\.tac\((\w+),\w+\): [^\n]*\n")


@pytest.mark.parametrize("seed", SEEDS)
def test_translated_code_does_what_the_stepper_does(seed):
    program, stdin = program_of(generate(seed, style_for(seed))), input_for(seed)
    expected = run(program, Tier.STEPPED, stdin, count=True)
    assert run(program, Tier.TRANSLATED, stdin) == expected._replace(steps=None)
    assert run(program, Tier.MIXED, stdin, count=True) == expected


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_the_step_limit_stops_both_at_the_same_instruction(seed):
    program, stdin = program_of(generate(seed, style_for(seed))), input_for(seed)
    steps = 1 + seed * 7919 % (run(program, Tier.STEPPED, stdin, count=True).steps - 1)
    expected = run(program, Tier.STEPPED, stdin, count=True, steps=steps)
    assert (expected.fault.code, expected.steps) == ("R015", steps)
    assert run(program, Tier.TRANSLATED, stdin, count=True, steps=steps) == expected


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_a_listing_runs_the_same_in_every_tier(seed, monkeypatch):
    if seed % 4:
        monkeypatch.setattr("cipl.tac.machine.translator.linker._MAX_DIRECT_CALLS", 1)
    listing, stdin = listing_of(generate(seed, Style(portable=False))), input_for(seed)
    expected = run(listing, Tier.STEPPED, stdin, count=True)
    assert run(listing, Tier.TRANSLATED, stdin) == expected._replace(steps=None)
    assert run(listing, Tier.MIXED, stdin, count=True) == expected


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_computed_jumps_run_the_same_in_every_tier(seed, monkeypatch):
    if seed % 4:
        monkeypatch.setattr("cipl.tac.machine.translator.linker._MAX_DIRECT_CALLS", 1)
    program = program_of(generate(seed, style_for(seed)._replace(computed=True)))
    expected = run(program, Tier.STEPPED, input_for(seed), count=True)
    assert run(program, Tier.TRANSLATED, input_for(seed)) == expected._replace(steps=None)
    assert run(program, Tier.MIXED, input_for(seed), count=True) == expected


def digest(output):
    # Which of two NaN operands gives the result its sign is up to the C++ compiler.
    return hashlib.sha256(output.replace(b"-nan", b"nan")).hexdigest()[:16]


def observe_reference(seed):
    ran = run_reference(generate(seed, style_for(seed)).encode(), input_for(seed))
    output = REFERENCE_WARNING.sub(b"", ran.stdout).replace(b"-nan", b"nan")
    error = re.search(rb"\((\d+),\d+\)", ran.stderr)
    return {
        "length": len(output),
        "digest": digest(output),
        "killed": ran.returncode < 0,
        "error": error and int(error[1]),
        "warned": sorted({line.decode() for line in REFERENCE_WARNING.findall(ran.stdout)}),
    }


@cache
def recorded_observations():
    return list(map(json.loads, RECORDING.read_text().splitlines()))


@pytest.mark.parametrize("seed", SEEDS if REFERENCE else RECORDED_SEEDS)
def test_output_warnings_and_errors_are_the_references(seed):
    theirs = observe_reference(seed) if REFERENCE else recorded_observations()[seed]
    ours = run(generate(seed, style_for(seed)), Tier.TRANSLATED, input_for(seed))
    if theirs["killed"]:
        assert ours.fault.code in ("R001", "R002")
        assert digest(ours.output.replace(b"-nan", b"nan")[: theirs["length"]]) == theirs["digest"]
        return
    assert digest(ours.output) == theirs["digest"]
    # The reference calls a return to nowhere an error.
    errors = [ours.fault] if ours.fault else [each for each in ours.warnings if each.code == "T305"]
    assert (errors[0].span.line if errors else None) == theirs["error"]
    # After printing an address, the reference numbers its lines in hexadecimal.
    spans = [each.span for each in ours.warnings if each not in errors]
    lines, warned = [{f"{each.line}", f"{each.line:x}"} for each in spans], set(theirs["warned"])
    assert all(spellings & warned for spellings in lines)
    assert warned <= set().union(*lines)
