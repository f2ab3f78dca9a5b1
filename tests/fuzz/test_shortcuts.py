"""What makes the full matrix quick must not change what it tests."""

import pytest

from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.driver import Compilation, Options
from cipl.engines.capturing import run_natively
from cipl.ir.analyses.verifier import InvalidIR
from cipl.ir.model import Block, Jump
from cipl.ir.text.printer import print_module
from cipl.ir.types import Type, Variable
from cipl.languages import C_IPL, language_for
from cipl.native.loading.jit import Binary, CorruptHeap
from cipl.passes.pipeline import PASSES, Target, plan
from tests.fuzz.generators import generate
from tests.fuzz.linking import linked_binary
from tests.fuzz.stages import Stages

SLOW = pytest.mark.slow
LISTS = """
int twice(int x) { return x + x; }
int main() { int list l; int x; read(x); l = x : NIL; l = twice >> l; write(?l); return 9 / x; }
"""


def compiled(text, level=0):
    return Compilation(Source("a.c", text), C_IPL, Options(level, verify=True))


def anonymous(module):
    """Copies share their variables, and so the names that a pass gives to those."""
    for function in module.functions.values():
        results = [node.result for node in function.nodes() if node.result]
        for variable in function.parameters + results:
            variable.name = ""
    return print_module(module)


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=SLOW) for n in range(1, 10))])
def test_shared_stages_give_the_ir_that_the_compiler_does(seed):
    program = generate(seed, is_short=True)
    source, language = Source(program.name, program.text), language_for(program.name)
    stages = Stages(Compilation(source, language, Options()).ir())
    for options in [*map(Options, (0, 1, 2)), *(Options(0, (name,)) for name in PASSES)]:
        for target in Target:
            stage = stages.after(plan(options.level, target, options.passes))
            expected = Compilation(source, language, options).optimised(target)
            assert anonymous(stages.module(stage)) == anonymous(expected), (options, target)


def unassigned_result(function):
    function.entry.terminator.value = Variable(Type.INT)


def jump_to_nowhere(function):
    function.entry.terminator = Jump(Block("lost"))


def other_parameters(function):
    function.parameters.append(Variable(Type.INT))  # Only its caller is wrong now.


@pytest.mark.parametrize("damage", [unassigned_result, jump_to_nowhere, other_parameters])
def test_a_pass_that_says_it_changed_nothing_is_verified_all_the_same(damage, monkeypatch):
    def simplify(module, target):
        damage(module.functions["twice"])
        return False

    monkeypatch.setattr("cipl.passes.scalar.simplify.simplify", simplify)
    with pytest.raises(InvalidIR, match="after `simplify`"):
        Stages(compiled(LISTS).ir()).after(plan(0, Target.TAC, ["simplify"]))


@SLOW
@pytest.mark.parametrize("level", [0, 1, 2])
def test_the_shared_runtime_behaves_as_a_programs_own(level):
    compilation = compiled(LISTS, level)
    linked = linked_binary(compilation.llvm(), compilation.cpu, level)
    whole = Binary(*compilation.binary()[:2])
    results = [run_natively(linked, input, Limits()) for input in (b"3", b"0", b"x")]
    assert results == [run_natively(whole, input, Limits()) for input in (b"3", b"0", b"x")]
    assert [(output, outcome.fault is None) for output, outcome in results] == [
        (b"6", True),
        (b"0", False),
        (b"", False),
    ]


@SLOW
@pytest.mark.parametrize("level", [0, 2])
def test_the_shared_runtime_finds_a_leak(level):
    compilation = compiled(LISTS, level)
    translation = compilation.llvm()
    lines = [line for line in translation.lines if "call void @release_list" not in line.text]
    leaking = linked_binary(translation._replace(lines=lines), compilation.cpu, level)
    with pytest.raises(CorruptHeap, match="never freed"):
        run_natively(leaking, b"3", Limits())
