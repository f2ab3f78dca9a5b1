"""The core by itself: records, slices, input that has not come yet, and going backwards."""

import threading

import pytest

from cipl.base.limits import Limits
from cipl.base.source import Source
from cipl.debugger.debuggee import CannotStart, Debuggee
from cipl.debugger.records import Halt, Reason, reachable_boxes
from cipl.languages import C_IPL, TAC
from tests.tac.running import code

SUMS = """int main() {
    int n; int total; read(n);
    for (; n;) {
        total = total + n;
        writeln(total); read(n);
    }
    return 1 / n;
}"""


class Run(Debuggee):
    def __init__(self, text, language=C_IPL):
        self.output, self.warnings = bytearray(), []
        write, warn = self.output.extend, self.warnings.append
        super().__init__(Source("p", text), language, Limits(), write, warn)
        self.halt()

    def halt(self):
        while (halt := self.run(7)) is None:
            pass
        return halt

    def to(self, place):
        self.control.set_breakpoints([self.terms.breakpoint(place)])
        self.control.resume()
        return self.halt()

    @property
    def call(self):
        return next(self.terms.activations())

    def scopes(self):
        return {name: rows.page() for name, rows in self.terms.scopes(self.call)}

    def state(self):
        texts = [[each.text for each in rows] for rows in self.scopes().values()]
        return self.count, self.call.span, texts, bytes(self.output[: self.written])


def test_a_request_outlasts_a_wait_for_input():
    run = Run(SUMS)
    run.control.step_over(count=2)
    assert [run.halt().reason, run.halt().reason] == [Reason.INPUT] * 2
    run.input.add_line(b"")
    assert run.halt().reason is Reason.INPUT
    run.input.add_line(b"12")
    assert (run.halt().reason, run.call.span.line) == (Reason.ARRIVAL, 4)
    assert run.terms.evaluate("n", run.call).text == "12"


@pytest.mark.parametrize(
    ("text", "language"),
    [
        (SUMS, C_IPL),
        (code("scani $0; rand $1; println $1; mema $2, 2; add $0, $0, 1.5; div $0, 1, 0"), TAC),
    ],
)
def test_stepping_back_from_a_fault_meets_every_state_again(text, language):
    run, states = Run(text, language), []
    run.input.end(b"3 4 0")
    while not run.control.fault:
        states.append(run.state())
        run.control.step_in()
        run.halt()
    told = bytes(run.output), list(run.warnings)
    assert len(states) > 5
    for state in reversed(states):
        run.step_back()
        run.halt()
        assert run.state() == state
    run.go_to(10**6)
    assert run.halt().fault.message == "division by zero"
    assert (run.output, run.warnings) == told
    assert run.halt() == Halt(Reason.END, status=70)


def test_running_back_finds_each_breakpoint_and_then_the_start():
    run = Run(SUMS)
    run.input.end(b"1 2 3 4 0")
    run.to("7")
    run.control.set_breakpoints([run.terms.breakpoint("5", "n % 2 == 0")])
    seen = []
    for _ in range(3):
        run.run_back()
        seen.append((run.halt().reason, run.terms.evaluate("total", run.call).text, run.written))
    assert seen == [
        (Reason.BREAKPOINT, "10", 6),
        (Reason.BREAKPOINT, "3", 2),
        (Reason.ARRIVAL, "0", 0),
    ]


def test_another_thread_can_run_while_this_one_pauses():
    run, halts = Run("int main() { for (; 1;) write(1); }"), []
    run.control.resume()
    thread = threading.Thread(target=lambda: halts.append(run.run()))
    thread.start()
    while not run.output and thread.is_alive():
        thread.join(0.01)
    run.control.pause()
    thread.join()
    assert halts[0].reason is Reason.PAUSE


def test_lists_that_share_a_tail_share_its_boxes():
    run = Run("""int main() {
        int list a; int list b; int list c;
        a = 1 : 2 : NIL; b = 7 : !a; c = 2 : NIL;
        return 0; }""")
    run.to("4")
    a, b, c = variables = run.scopes()["Locals"]
    tails = [each.box.cells.page()[1].box.identity for each in (a, b)]
    assert tails[0] == tails[1] != c.box.identity
    boxes = reachable_boxes(variables, 10)
    assert [box.cells.page()[0].text for box in boxes] == ["1", "7", "2", "2"]
    assert len(reachable_boxes(variables, 2)) == 2


def test_tac_has_temporaries_table_stack_and_heap():
    run = Run(
        code(""".table; int a[] = {4, 5}; .code; f: nop; return
        main: mema $0, 2; mov $0[1], $0; push 8; param $0; call f, 1"""),
        TAC,
    )
    run.to("f")
    scopes = run.scopes()
    assert {name: [each[:2] for each in rows] for name, rows in scopes.items()} == {
        "Temporaries": [],
        "Table": [("a", "{4, 5}")],
        "Stack": [("#0", "0xaaaaaaaa"), ("0x55555555", "8")],
        "Heap": [("0xaaaaaaaa", "{'\\0', 0xaaaaaaaa}")],
    }
    assert scopes["Stack"][0].elements.page(1)[0].expression == "#0[1]"
    assert [box.identity for box in reachable_boxes(scopes["Stack"], 9)] == [0xAAAAAAAA]


@pytest.mark.parametrize(("text", "language"), [("int main() { x; }", C_IPL), (".code\nx", TAC)])
def test_a_program_with_errors_cannot_start(text, language):
    with pytest.raises(CannotStart) as caught:
        Run(text, language)
    assert caught.value.diagnostics[0].span.line
