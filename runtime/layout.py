"""The sizes, offsets and codes that the runtime and the compiler share. `${NAME}` in a .ll file."""

from cipl.faults import FAULT_STATUS, SHOWN_INPUT_BYTES, Fault
from cipl.limits import DEFAULT_MEMORY

LANES = 8
"""Elements in a vector. LLVM splits it where registers are narrower."""

VECTOR_BYTES = 4 * LANES

IMMORTAL = 1 << 62
"""The count of a static object. No run is long enough to bring it down to zero."""

FAULT_NUMBERS = {fault: number for number, fault in enumerate(Fault, 1)}

CONSTANTS = {
    # Blocks come in the sizes 2^6 to 2^14. Anything larger is the C library's.
    "SMALLEST_BLOCK": 64,
    "SECOND_BLOCK": 128,
    "LARGEST_BLOCK": 16384,
    "SLAB": 1 << 20,
    # A chunk's header, which starts with the next chunk. See lists.ll.
    "NEXT_FIRST": 8,
    "COUNT": 16,
    "USED": 24,
    "CAPACITY": 28,
    "HEADER": 32,
    "VECTOR": VECTOR_BYTES,
    "SHORT_RUN": 2 * VECTOR_BYTES,
    # What stands below a string or an array. See objects.ll.
    "OBJECT_COUNT": -8,
    "OBJECT_LENGTH": -16,
    "OBJECT_BLOCK": -24,
    "OBJECT_BYTES": -32,
    "OBJECT_HEADER": 32,
    "FIRST_EXTENT": -36,
    "IMMORTAL": IMMORTAL,
    "BUFFER": 1 << 16,
    "SHOWN_WORD": SHOWN_INPUT_BYTES + 1,
    "LARGEST_STACK": 1 << 30,
    # Below the limit there is room for the frames of functions that cannot recurse.
    "STACK_MARGIN": 16 << 20,
    # Turns of a loop that was a recursion: more than any stack would have held.
    "DEEPEST_LOOP": 1 << 28,
    "DEFAULT_MEMORY": DEFAULT_MEMORY,
    "FAULT_STATUS": FAULT_STATUS,
    **{fault.name: number for fault, number in FAULT_NUMBERS.items()},
}
