"""The sizes, offsets and codes that the runtime and the compiler share. `${NAME}` in a .ll file."""

from cipl.base.faults import FAULT_STATUS, SHOWN_INPUT_BYTES, Fault
from cipl.base.limits import DEFAULT_MEMORY, GRACE_SECONDS

LANES = 8
"""Elements in the narrowest vector. A chunk holds a whole number of those. Kernels may have wider
ones: see `cipl.native.vector.widths`."""

VECTOR_BYTES = 4 * LANES

LARGEST_BLOCK = 16384

IMMORTAL = 1 << 62
"""The count of a static object. No run is long enough to bring it down to zero."""

FAULT_NUMBERS = {fault: number for number, fault in enumerate(Fault, 1)}

MOST_WORKERS = 64

TICK_MILLISECONDS = 15
"""How long a thread that waits for another goes without looking up. Windows cannot do less."""

CONSTANTS = {
    # Blocks come in the sizes 2^6 to 2^14. Anything larger is the C library's.
    "SMALLEST_BLOCK": 64,
    "SECOND_BLOCK": 128,
    # A short list gets room for 56 elements, unless so many others have that already.
    "ROOMY_BLOCK": 256,
    "ROOMY_BLOCKS": 128,
    "LARGEST_BLOCK": LARGEST_BLOCK,
    "SLAB": 1 << 20,
    # 16 GiB, so that the length of every list fits in 32 bits.
    "MOST_SLABS": 1 << 14,
    # A chunk's header, which starts with the next chunk. See lists.ll.
    "NEXT_FIRST": 8,
    "COUNT": 16,
    "USED": 24,
    "BOTTOM": 28,
    "HEADER": 32,
    "VECTOR": VECTOR_BYTES,
    "SHORT_RUN": 2 * VECTOR_BYTES,
    "LANES": LANES,
    # Kernels. See walks.ll. With fewer elements in a chunk, scalar code is done as soon.
    "LONG_RUN": 24,
    # In scalar iterations: what a call of its kernel costs a search, and what it may lose on those.
    "STOP_PRICE": 16,
    "FIRST_SCORE": 1 << 14,
    # Iterations that a kernel takes through its loops together. Their queues fit in the cache.
    "BLOCK_ROWS": 2048,
    # Iterations in one batch: a millisecond's work for each of a few threads, even at 10 ns each.
    "MOST_ROWS": 3 << 17,
    "TABLE_BYTES": 3 << 20,
    # A search may waste so much of the program's time, and at most so many nanoseconds at once.
    "CREDIT_PERCENT": 25,
    "MOST_CREDIT": 30_000_000,
    # In nanoseconds. A share must far outweigh the start and the end of its thread.
    "SHORTEST_SHARE": 400_000,
    "SHARE_TIME": 16_000_000,
    # A batch that took less is too short to go by alone.
    "SHORTEST_TRIAL": 1_000_000,
    # A worker takes its share in about so many parts.
    "PORTIONS": 16,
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
    # Iterations of a loop that was a recursion: more than any stack would have held.
    "DEEPEST_LOOP": 1 << 28,
    # macOS takes only whole pages for a stack.
    "LARGEST_PAGE": 1 << 16,
    "WORKER_STACK": 8 << 20,
    "MOST_WORKERS": MOST_WORKERS,
    "THREADS": 1 + MOST_WORKERS,
    "TICK_MILLISECONDS": TICK_MILLISECONDS,
    "GRACE_TICKS": GRACE_SECONDS * 1000 // TICK_MILLISECONDS,
    # A thread's record, which starts with the system's handle. See threads.ll.
    "THREAD_IDENTITY": 8,
    "THREAD_WORK": 16,
    "THREAD_CONTEXT": 24,
    "THREAD_INDEX": 32,
    "THREAD_FIRST_ACTIVITY": 36,
    "THREAD_ACTIVITY": 40,
    "THREAD_PHASE": 44,
    "THREAD_SAFE_ACTIVITY": 48,
    "THREAD_JUMP_BUFFER": 64,
    "THREAD_BYTES": 512,
    **{name: number for number, name in enumerate(("RUNNING", "READING", "WRITING", "HELD"))},
    **{name: number for number, name in enumerate(("STARTED", "ENDED", "RELEASED"))},
    "DEFAULT_MEMORY": DEFAULT_MEMORY,
    "FAULT_STATUS": FAULT_STATUS,
    **{fault.name: number for fault, number in FAULT_NUMBERS.items()},
}
