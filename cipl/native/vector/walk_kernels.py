"""The kernel of a `walk`: a vector of iterations at a time, up to the first that stops or faults.

A straight body runs on the elements where they lie, for as many as each list has left in its
chunk. A body that loops or recurses is worked out for a whole batch first (see `batches`), and the
same loop then folds what it gave into the accumulators.
"""

from __future__ import annotations

from collections.abc import Callable

from cipl.ir.analyses.vectorisable import Shape
from cipl.ir.kernel_body import Accumulator, accumulators, elements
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


class Walks:
    def __init__(self, functions: LaneFunctions, packer: Packer, cpu: Cpu) -> None:
        self._functions = functions
        self._packer = packer
        self._cpu = cpu
        self._kernels: dict[str, Kernel] = {}
        self.lines: list[Line] = []
        self.batches: dict[str, Batch] = {}

    def kernel_for(self, walk: Instruction) -> Kernel:
        """It takes the operands of the `walk`, and a site for running out of memory. It gives the
        outcomes in their places, and then the number of iterations."""
        if walk.callee not in self._kernels:
            self._kernels[walk.callee] = self._write(walk)
        return self._kernels[walk.callee]

    def _write(self, walk: Instruction) -> Kernel:
        body = self._functions.module.functions[walk.callee]
        sources, folded = elements(walk, body), accumulators(body)
        names = {each: f"%argument.{place}" for place, each in enumerate(body.parameters)}
        fields = [llvm_type(parameter.type) for parameter in body.parameters]
        kernel = Kernel(f"@kernel.{body.name}", f"{{ {', '.join(fields)}, i32 }}")
        lists = {each: f"ptr {name}.chunk, ptr {name}.first" for each, name in names.items()}
        parameters = ", ".join(
            lists[each] if operand.type.is_list else f"{llvm_type(each.type)} {names[each]}"
            for each, operand in zip(body.parameters, walk.operands, strict=True)
        )
        header = f"{kernel.result} {kernel.name}({parameters}, i32 %site) #1"
        out = VectorWriter(header, walk.span, walk_width(self._cpu))
        for each in body.parameters:
            if each.type.is_list:
                out.let(f"call %list @pair({lists[each]})", names[each])
        initial: dict[Value, str] = {each: names[each] for each in names if each not in sources}
        most = initial.pop(body.parameters[0])
        lengths = {each: lists[each] for each in sources}

        if self._functions.vectorisable.of(body.name).shape is Shape.STRAIGHT:
            limit, goes_on = CONSTANTS["LARGEST_BLOCK"] // 4, "true"  # no chunk has more
            room = f"[{limit + out.width} x float]"
            setting = Setting(out, self._packer, initial, lambda _: out.reserve(room))
            count = out.let(f"call i32 @llvm.umin(i32 {most}, i32 {limit})")
            for source in lengths.values():
                count = out.let(f"call i32 @stretch({source}, i32 {count})")
            starts = {each: f"{names[each]}.first" for each in sources}
            vector = self._straight(out, body, starts, initial, folded)
        else:
            batch = Batch(body, sources, self._functions, self._packer, self._cpu)
            self.lines += batch.definitions()
            self.batches[body.name] = batch
            # A recursion would count the kernel's frame as its own, so terms stay in their column.
            table, vector = batch.table, batch.reader(out)
            setting = Setting(out, self._packer, initial, lambda to: table.at(out, (to, 0), "0"))
            count, goes_on = batch.run(out, most, lengths, initial)
        done, results = _fold(setting, folded, count, vector)

        # Another walk is worth it if this one did all that it set out to do, and that was some.
        is_whole = out.let(f"icmp eq i32 {done}, {count}")
        more = out.let(f"and i1 {is_whole}, {out.let(f'icmp ne i32 {done}, 0')}")
        more = out.let(f"zext i1 {out.let(f'and i1 {more}, {goes_on}')} to i32")
        values = [(initial | results).get(each, "poison") for each in body.parameters[1:]]
        whole = "poison"
        for place, (of, value) in enumerate(
            zip([*fields, "i32"], [more, *values, done], strict=True)
        ):
            whole = out.let(f"insertvalue {kernel.result} {whole}, {of} {value}, {place}")
        out.do(f"ret {kernel.result} {whole}")
        self.lines += out.end()
        return kernel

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

        def vector(number: str, left: str) -> tuple[str, list[Contribution]]:
            values = invariants | {body.parameters[0]: out.numbered_from(number)}
            values |= _load(out, starts, number, left)
            for parameter, (source, cell) in previous.items():
                shifted = range(out.width - 1, 2 * out.width - 1)
                values[parameter] = out.shuffle(cell.type, out.get(cell), shifted, values[source])
                out.set(cell, values[source])
            flow = Flow(out, body, self._functions, values)
            flow.run(body.entry, ALL_LANES, body.blocks)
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
    folds = [fold_for(setting, each.sample) for each in folded]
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
