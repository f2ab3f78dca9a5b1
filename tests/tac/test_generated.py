"""Generated programs mean the same to the stepper, to the translator and to the reference.

CIPL_TAC_SEEDS=FIRST:LAST runs a longer batch.
"""

import os
import re

import pytest

from tests.tac.generator import Style, generate, input_for, style_for
from tests.tac.running import Tier, listing_of, needs_reference, program_of, run, run_reference

SEEDS = range(*map(int, os.environ.get("CIPL_TAC_SEEDS", "0:60").split(":")))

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


@needs_reference
@pytest.mark.parametrize("seed", SEEDS)
def test_output_warnings_and_errors_are_the_references(seed, tmp_path):
    text, stdin = generate(seed, style_for(seed)), input_for(seed)
    (path := tmp_path / "generated.tac").write_text(text)
    theirs, ours = run_reference(path, stdin), run(text, Tier.TRANSLATED, stdin)
    output = REFERENCE_WARNING.sub(b"", theirs.stdout)
    # Which of two NaN operands gives the result its sign is up to the C++ compiler.
    output, our_output = (each.replace(b"-nan", b"nan") for each in (output, ours.output))
    if theirs.returncode < 0:
        assert ours.fault.code in ("R001", "R002")
        assert our_output.startswith(output)
        return
    assert our_output == output
    error = re.search(rb"\((\d+),\d+\)", theirs.stderr)
    assert (ours.fault and ours.fault.span.line) == (error and int(error[1]))
    # After printing an address, the reference numbers its lines in hexadecimal.
    warned = set(REFERENCE_WARNING.findall(theirs.stdout))
    lines = [{b"%d" % each.span.line, b"%x" % each.span.line} for each in ours.warnings]
    assert all(spellings & warned for spellings in lines)
    assert warned <= set().union(*lines)
