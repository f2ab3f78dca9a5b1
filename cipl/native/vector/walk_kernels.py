"""The kernel of a `walk`: a vector of iterations at a time, up to the first that stops or faults.

A straight body runs on the elements where they lie, for as many as each list has left in its
chunk. A body that loops or recurses is worked out for a whole batch first (see `batches`), and the
same loop then folds what it gave into the accumulators.
"""

from __future__ import annotations

from collections.abc import Callable

from cipl.ir.analyses.vectorisable import Shape
from cipl.ir.kernel_body import MORE, Accumulator, accumulators, elements, may_stop
from cipl.ir.model import Function, Instruction
from cipl.ir.operations import Op
from cipl.ir.text.printer import Line
from cipl.ir.types import Value, Variable
from cipl.native.cpu import Cpu
from cipl.native.vector.batches import Batch
from cipl.native.vector.lanes import Contribution, Flow, LaneFunctions
from cipl.native.vector.packing import Packer
from cipl.native.vector.reductions import Setting, fold_for
from cipl.native.vector.vectors import ALL_LANES, VectorWriter
from cipl.native.vector.widths import walk_width
from cipl.native.writer import Kernel, llvm_type
from cipl.runtime.layout import CONSTANTS
from cipl.runtime.library import LIKELY

_Vector = Callable[[str, str], tuple[str, list[Contribution]]]
"""From the number of a vector's first iteration, and of those left: the lanes that stop, and what
each accumulator gets."""


_MOST = "%argument.0"
_SELDOM = "preserve_mostcc "
"""The callee saves the registers, so a search of a short list need not keep any free for it."""


class _Signature:
    """A kernel takes the operands of its `walk`, and a site for running out of memory. It gives the
    outcomes in their places, and then the number of iterations."""

    def __init__(self, walk: Instruction, body: Function) -> None:
        self._span, self._own = walk.span, body.parameters
        names = {each: f"%argument.{place}" for place, each in enumerate(body.parameters)}
        self._typed = {
            each: f"ptr {name}.chunk, ptr {name}.first"
            if operand.type.is_list
            else f"{llvm_type(each.type)} {name}"
            for (each, name), operand in zip(names.items(), walk.operands, strict=True)
        }
        self.lists = {each: self._typed[each] for each in elements(walk, body)}
        self.starts = {each: f"{names[each]}.first" for each in self.lists}
        self.initial: dict[Value, str] = {
            each: names[each] for each in body.parameters[1:] if each not in self.lists
        }
        self.parameters = ", ".join([*self._typed.values(), "i32 %site"])
        self._fields = [*(llvm_type(each.type) for each in body.parameters), "i32"]
        self.result = f"{{ {', '.join(self._fields)} }}"
        self.ends = MORE, len(body.parameters)

    def start(self, name: str, attributes: str, width: int, convention: str = "") -> VectorWriter:
        header = f"{convention}{self.result} {name}({self.parameters}) {attributes}"
        out = VectorWriter(header, self._span, width)
        for each in self._own:
            if each.type.is_list:
                out.let(f"call %list @pair({self._typed[each]})", self.initial[each])
        return out

    def finish(
        self, out: VectorWriter, more: str, results: dict[Value, str], done: str
    ) -> list[Line]:
        values = [more, *((self.initial | results).get(v, "poison") for v in self._own[1:]), done]
        whole = "poison"
        for place, (of, value) in enumerate(zip(self._fields, values, strict=True)):
            whole = out.let(f"insertvalue {self.result} {whole}, {of} {value}, {place}")
        out.do(f"ret {self.result} {whole}")
        return out.end()


class Walks:
    def __init__(self, functions: LaneFunctions, packer: Packer, cpu: Cpu) -> None:
        self._functions = functions
        self._packer = packer
        self._cpu = cpu
        self._kernels: dict[str, Kernel] = {}
        self.lines: list[Line] = []
        self.batches: dict[str, Batch] = {}

    def kernel_for(self, walk: Instruction) -> Kernel:
        if walk.callee not in self._kernels:
            self._kernels[walk.callee] = self._write(walk)
        return self._kernels[walk.callee]

    def _write(self, walk: Instruction) -> Kernel:
        body = self._functions.module.functions[walk.callee]
        name, signature = f"@kernel.{body.name}", _Signature(walk, body)
        initial, folded = signature.initial, accumulators(body)
        is_straight = self._functions.vectorisable.of(body.name).shape is Shape.STRAIGHT
        is_guarded = is_straight and may_stop(body)
        out = signature.start(name, "#1", walk_width(self._cpu), _SELDOM * is_guarded)
        if is_straight:
            limit = CONSTANTS["LARGEST_BLOCK"] // 4  # no chunk has more
            room = f"[{limit + out.width} x float]"
            setting = Setting(out, self._packer, initial, lambda _: out.reserve(room))
            count = out.let(f"call i32 @llvm.umin(i32 {_MOST}, i32 {limit})")
            for source in signature.lists.values():
                count = out.let(f"call i32 @stretch({source}, i32 {count})")
            tried, vector = count, self._straight(out, body, signature.starts, initial, folded)
        else:
            batch = Batch(body, list(signature.lists), self._functions, self._packer, self._cpu)
            self.lines += batch.definitions()
            self.batches[body.name] = batch
            # A recursion would count the kernel's frame as its own, so terms stay in their column.
            table, vector = batch.table, batch.reader(out)
            setting = Setting(out, self._packer, initial, lambda to: table.at(out, (to, 0), "0"))
            tried, count = batch.run(out, _MOST, signature.lists, initial)
        done, results = _fold(setting, folded, count, vector)

        # Another walk is worth it if this one did all that it set out to do, and that was some.
        is_whole, is_some = (
            out.let(f"icmp eq i32 {done}, {tried}"),
            out.let(f"icmp ne i32 {done}, 0"),
        )
        more = out.let(f"zext i1 {out.let(f'and i1 {is_whole}, {is_some}')} to i32")
        self.lines += signature.finish(out, more, results, done)
        return Kernel(self._guarded(name, signature) if is_guarded else name, signature.result)

    def _guarded(self, kernel: str, signature: _Signature) -> str:
        """A function that calls the kernel of a search only while that pays (see walks.ll)."""
        name, score, of = f"{kernel}.guard", f"{kernel}.score", signature.result
        self.lines.append(Line(f"{score} = internal global i64 {CONSTANTS['FIRST_SCORE']}"))
        out = signature.start(name, "#0 alwaysinline", 1)
        with out.when(out.let(f"call i1 @is_worth_trying(ptr {score})")):
            outcomes = out.let(f"call {_SELDOM}{of} {kernel}({signature.parameters})")
            more, done = (out.let(f"extractvalue {of} {outcomes}, {n}") for n in signature.ends)
            out.do(f"call void @add_to_score(ptr {score}, i32 {done}, i32 {more})")
            out.leave(f"{of} {outcomes}")
        self.lines += signature.finish(out, "0", {}, "0")
        return name

    def _straight(
        self,
        out: VectorWriter,
        body: Function,
        starts: dict[Variable, str],
        initial: dict[Value, str],
        folded: list[Accumulator],
    ) -> _Vector:
        invariants = {
            each: out.splat(each.type, initial[each])
            for each in body.parameters
            if each in initial and each.type.is_number
        }
        previous = {
            each.parameter: (source, out.cell(out.vector(source.type), invariants[each.parameter]))
            for each in folded
            if isinstance(source := each.sample.operands[1], Variable)
            and source in starts
            and each.sample.op is Op.INTO_LAST
        }
        totals = {
            each.parameter: (scan, out.cell(out.ints, invariants[each.parameter]))
            for each in folded
            for scan in each.scans
        }

        def vector(number: str, left: str) -> tuple[str, list[Contribution]]:
            values = invariants | {body.parameters[0]: out.numbered_from(number)}
            values |= _load(out, starts, number, left)
            for parameter, (source, cell) in previous.items():
                shifted = range(out.width - 1, 2 * out.width - 1)
                values[parameter] = out.shuffle(cell.type, out.get(cell), shifted, values[source])
                out.set(cell, values[source])
            values |= {each: out.get(cell) for each, (_, cell) in totals.items()}
            flow = Flow(out, body, self._functions, values)
            flow.run(body.entry, ALL_LANES, body.blocks)
            for scan, cell in totals.values():
                assert scan.result
                sums = f"add {out.ints} {flow.value(scan.result)}, {flow.value(scan.operands[1])}"
                out.set(cell, out.shuffle(out.ints, out.let(sums), [out.width - 1] * out.width))
            contributions = [
                flow.contribution_to(each)._replace(mask=ALL_LANES)
                if each.is_always
                else flow.contribution_to(each)
                for each in folded
            ]
            return flow.stopping(), contributions

        return vector


def _load(
    out: VectorWriter, starts: dict[Variable, str], at: str, left: str
) -> dict[Variable, str]:
    """A vector from each list, with no read beyond the elements that are left."""
    whole, part, after = map(out.new_label, ("whole", "part", "loaded"))
    places = {each: out.element(start, at) for each, start in starts.items()}
    out.branch(out.let(f"icmp sge i32 {left}, {out.width}"), whole, part, LIKELY)
    loads: dict[Variable, list[str]] = {each: [] for each in starts}
    for label in whole, part:
        out.label(label)
        mask = ALL_LANES if label is whole else out.first_lanes(left)
        for each, place in places.items():
            loads[each].append(f"[ {out.load(each.type, place, mask)}, %{label} ]")
        out.do(f"br label %{after}")
    out.label(after)
    return {
        each: out.let(f"phi {out.vector(each.type)} {', '.join(loads[each])}") for each in loads
    }


def _fold(
    setting: Setting, folded: list[Accumulator], count: str, vector: _Vector
) -> tuple[str, dict[Value, str]]:
    """The number of iterations done, and the accumulators after them."""
    out = setting.out
    folds = [fold_for(setting, each) for each in folded]
    at = out.cell("i32", "0")
    out.do("br label %loop")
    out.label("loop")
    number = out.get(at)
    left = out.let(f"sub nsw i32 {count}, {number}")
    stopping, contributions = vector(number, left)
    numbers, stop_bits = out.numbered_from(number), out.bits(stopping)
    is_whole = out.let(f"icmp sge i32 {left}, {out.width}")
    goes_on = out.let(f"and i1 {is_whole}, {out.let(f'icmp eq i32 {stop_bits}, 0')}")
    out.branch(goes_on, "next", "last", LIKELY)

    out.label("next")
    for fold, (mask, values) in zip(folds, contributions, strict=True):
        fold.add(mask, values, numbers)
    out.set(at, out.let(f"add nuw nsw i32 {number}, {out.width}"))
    out.do("br label %loop")

    out.label("last")
    before_stop = out.let(f"call i32 @llvm.cttz(i32 {stop_bits}, i1 false)")
    lanes = out.let(f"call i32 @llvm.umin(i32 {left}, i32 {before_stop})")
    counted = out.first_lanes(lanes)
    for fold, (mask, values) in zip(folds, contributions, strict=True):
        fold.add(out.both(mask, counted), values, numbers)
    done = out.let(f"add i32 {number}, {lanes}")
    pairs = zip(folded, folds, strict=True)
    return done, {each.parameter: fold.finish(done) for each, fold in pairs}
