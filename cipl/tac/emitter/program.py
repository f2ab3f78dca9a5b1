"""The whole listing: the table, the functions, the way in and the way out."""

from __future__ import annotations

from cipl.base.source import Source, Span
from cipl.ir.cfg import remove_unreachable
from cipl.ir.model import Block, Function, Instruction, Module, Return
from cipl.ir.operations import Op
from cipl.ir.types import Type, Variable, integer
from cipl.tac.emitter.allocation import allocate
from cipl.tac.emitter.conditions import simplify_conditions
from cipl.tac.emitter.frame import Frame
from cipl.tac.emitter.layout import lay_out
from cipl.tac.emitter.selection import Selection, create_globals
from cipl.tac.emitter.style import Style
from cipl.tac.emitter.support import END_OF_INPUT, write_routines
from cipl.tac.emitter.symbols import Symbols
from cipl.tac.emitter.writer import Writer
from cipl.tac.listing import END, Listing


def emit_tac(module: Module, source: Source, style: Style) -> Listing:
    """Uses the module up. It must have neither `transform` nor reference counting."""
    root = _root_function(module)
    symbols = Symbols(module, root.name)
    writer = Writer(source, symbols.namespace)
    places: dict[Span, str] = {}
    for function in module.functions.values():
        remove_unreachable(function)
        simplify_conditions(function)
        frame = Frame(function, allocate(function, symbols, style), symbols, style)
        if style is Style.DEBUGGABLE:
            places |= {v.declaration: at for v, at in frame.places.items() if v.declaration.line}
        parameters = [parameter.name.partition(".")[0] for parameter in function.parameters]
        if function is root:
            create_globals(frame, module.globals)
        elif function.name in symbols.takes_block:
            parameters.append("globals")
        pieces = lay_out(Selection(function, frame).pieces(), style)
        writer.function(symbols.names[function.name], function.span, parameters, pieces)
    write_routines(symbols, writer)
    # The reference stops only by running past the last instruction.
    writer.add("", f"{END}:", "    nop")
    listing = writer.listing([".table", *symbols.table, ".code"], END_OF_INPUT)
    return listing._replace(
        functions={symbols.names[name]: name for name in module.functions},
        places=places,
        globals={name: symbols.place_of(name, "#0") for name in module.globals},
    )


def _root_function(module: Module) -> Function:
    """What runs in the root frame, which cannot return: the entry, unless something calls it."""
    entry = module.functions[module.entry] if module.entry else None
    instructions = (i for function in module.functions.values() for i in function.instructions())
    if entry and all(instruction.callee != entry.name for instruction in instructions):
        return entry
    block = Block("entry")
    root = module.functions["tac.start"] = Function("tac.start", [], Type.INT, blocks=[block])
    block.terminator = Return(integer(0))
    if entry:
        status = Variable(Type.INT)
        block.instructions.append(Instruction(Op.CALL, status, [], entry.span, callee=entry.name))
        block.terminator = Return(status, entry.span)
    return root
