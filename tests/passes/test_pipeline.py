import subprocess
import sys

import pytest

from cipl.passes.pipeline import CONSTRAINTS, PASSES, Target, broken_constraints, plan
from tests.running import compilation_of, environment


def names(*arguments):
    return [step.name for step in plan(*arguments)]


def test_unoptimised_tac_never_goes_through_ssa():
    assert names(0, Target.TAC) == ["expand_transforms"]


@pytest.mark.parametrize("level", range(3))
def test_native_code_starts_with_ssa_and_ends_with_its_counts(level):
    first, *_, last = names(level, Target.NATIVE)
    assert (first, last) == ("ssa", "place_counts")


def test_the_mandatory_passes_are_put_around_the_chosen_ones():
    assert names(2, Target.NATIVE, ["place_counts", "inline", "ssa", "inline"]) == [
        *("ssa", "inline", "inline", "expand_transforms", "place_counts")
    ]
    assert names(2, Target.TAC, []) == ["ssa", "expand_transforms"]


@pytest.mark.parametrize("name", ["remove_dead_stores", "vectorise_walks", "split_walks"])
def test_a_pass_that_is_not_for_tac_may_be_named_and_does_nothing(name):
    text = "int g; int main() { int list l; int s; g = 1; for (; l; %l) s = s + ?l; return s; }"
    reports = {}
    compilation = compilation_of(text, passes=(name,))
    compilation.after_pass.append(lambda row, _, changed: reports.update({row.name: changed}))
    assert compilation.tac().text == compilation_of(text, passes=()).tac().text
    assert reports[name] is False


def test_an_unknown_name_is_refused_with_the_known_ones():
    with pytest.raises(ValueError, match=r"no pass `unroll`.*propagate_constants"):
        plan(2, Target.TAC, ["inline", "unroll"])


def test_the_highest_level_runs_every_pass_and_keeps_every_constraint():
    planned = names(2, Target.NATIVE)
    assert PASSES.keys() - planned == {"remove_dead_stores"}
    assert set(planned) >= {name for row in CONSTRAINTS for name in row[:2]}
    assert broken_constraints(planned) == []


def test_a_broken_constraint_comes_with_its_reason():
    assert broken_constraints(["expand_transforms", "fuse_transforms"]) == [
        "`fuse_transforms` must run before `expand_transforms`: loops are not fused"
    ]


def test_planning_imports_no_pass():
    code = "import sys, cipl.passes.pipeline as p; p.plan(2, p.Target.TAC); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], env=environment(), text=True)
    assert "cipl.passes.pipeline" in loaded.split()
    assert not {f"cipl.passes.{row.folder}.{row.name}" for row in PASSES.values()} & set(
        loaded.split()
    )
