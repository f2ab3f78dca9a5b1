; The calls that were in progress when the program stopped.
;
; A running program keeps no record of them, not even a frame pointer. The stack is unwound
; afterwards, with a map of the code that `code_map.py` makes from LLVM's debug information.
; The map is an array of i32, and refers to its own parts by their indexes:
;
;   head      { the number of the last row, the first counter that was reached, and its chain }
;   rows      { start, chain, 1 if the frame is measured from the frame pointer, its size,
;               where the return address is, where the caller's frame pointer is }
;   chains    the counters of the calls that a frame stands for, innermost first, and then 0;
;             each -1 among them leaves out one later call, perhaps of another frame
;   counters  { calls in progress, the next counter that was reached, a field for the host }
;
; A row describes the code from its start, which counts from `code_start`, to the next row's. Its
; last two fields count from the caller's stack pointer, and are 0 for a value that is still in its
; register. The last row stands for all code but ours.

; The program counter, the stack pointer, the frame pointer and Arm's link register.
@registers = internal global [4 x i64] zeroinitializer
@stack_top = internal global ptr null
@calls_to_skip = internal global i64 0

; Keep the registers from which unwinding would start.
define internal void @note_registers(i64 %pc, i64 %sp, i64 %fp, i64 %link) #0 alwaysinline {
  store i64 %pc, ptr @registers
  store i64 %sp, ptr getelementptr (i64, ptr @registers, i64 1)
  store i64 %fp, ptr getelementptr (i64, ptr @registers, i64 2)
  store i64 %link, ptr getelementptr (i64, ptr @registers, i64 3)
  ret void
}

; Keep the registers that the caller has at this call. A frame starts with the caller's frame
; pointer and the return address, on x86-64 and on Arm.
define internal void @note_caller() #2 {
  %frame = call ptr @llvm.frameaddress.p0(i32 0)
  %return_field = getelementptr i64, ptr %frame, i64 1
  %above = getelementptr i64, ptr %frame, i64 2
  %fp = load i64, ptr %frame
  %return = load i64, ptr %return_field
  %pc = sub i64 %return, 1
  %sp = ptrtoint ptr %above to i64
  call void @note_registers(i64 %pc, i64 %sp, i64 %fp, i64 0)
  ret void
}

; Unwind the stack from the innermost call outwards, and fill in the map's counters.
define dso_local void @cipl.unwind(ptr %map) #2 {
entry:
  %first_pc = load i64, ptr @registers
  %first_sp = load i64, ptr getelementptr (i64, ptr @registers, i64 1)
  %first_fp = load i64, ptr getelementptr (i64, ptr @registers, i64 2)
  %first_link = load i64, ptr getelementptr (i64, ptr @registers, i64 3)
  %top = load i64, ptr @stack_top
  %last_row = call i64 @map_field(ptr %map, i64 0, i64 0)
  store i64 0, ptr @calls_to_skip
  br label %frame
frame:
  %pc = phi i64 [ %first_pc, %entry ], [ %next_pc, %unwind ]
  %sp = phi i64 [ %first_sp, %entry ], [ %caller_sp, %unwind ]
  %fp = phi i64 [ %first_fp, %entry ], [ %caller_fp, %unwind ]
  %link = phi i64 [ %first_link, %entry ], [ 0, %unwind ]
  %newest = phi i64 [ 0, %entry ], [ %now_newest, %unwind ]
  ; A recursion meets one row again and again, so the search starts from the last one found.
  %known_pc = phi i64 [ 0, %entry ], [ %pc, %unwind ]
  %known_row = phi i64 [ %last_row, %entry ], [ %low, %unwind ]
  %offset = sub i64 %pc, ptrtoint (ptr @code_start to i64)
  %again = icmp eq i64 %pc, %known_pc
  %first_low = select i1 %again, i64 %known_row, i64 0
  %first_high = select i1 %again, i64 %known_row, i64 %last_row
  br label %search
search:
  %low = phi i64 [ %first_low, %frame ], [ %next_low, %halve ]
  %high = phi i64 [ %first_high, %frame ], [ %next_high, %halve ]
  %found = icmp eq i64 %low, %high
  br i1 %found, label %read, label %halve
halve:
  %sum = add i64 %low, %high
  %below = lshr i64 %sum, 1
  %middle = add i64 %below, 1
  %start = call i64 @row_field(ptr %map, i64 %middle, i64 0)
  %reached = icmp ule i64 %start, %offset
  %next_low = select i1 %reached, i64 %middle, i64 %low
  %next_high = select i1 %reached, i64 %high, i64 %below
  br label %search
read:
  %chain = call i64 @row_field(ptr %map, i64 %low, i64 1)
  %now_newest = call i64 @count_calls(ptr %map, i64 %chain, i64 %newest)
  %framed = call i64 @row_field(ptr %map, i64 %low, i64 2)
  %size = call i64 @row_field(ptr %map, i64 %low, i64 3)
  %has_fp = icmp ne i64 %framed, 0
  %base = select i1 %has_fp, i64 %fp, i64 %sp
  %caller_sp = add i64 %base, %size
  %rises = icmp uge i64 %caller_sp, %sp
  %inside = icmp ule i64 %caller_sp, %top
  %has_pc = icmp ne i64 %pc, -1
  %on_stack = and i1 %rises, %inside
  %has_caller = and i1 %on_stack, %has_pc
  br i1 %has_caller, label %unwind, label %end
unwind:
  %return_slot = call i64 @row_field(ptr %map, i64 %low, i64 4)
  %fp_slot = call i64 @row_field(ptr %map, i64 %low, i64 5)
  %return = call i64 @saved(i64 %caller_sp, i64 %return_slot, i64 %link)
  %caller_fp = call i64 @saved(i64 %caller_sp, i64 %fp_slot, i64 %fp)
  %next_pc = sub i64 %return, 1
  br label %frame
end:
  ret void
}

; A field of the part of the map that starts at an index.
define internal i64 @map_field(ptr %map, i64 %part, i64 %field) #0 alwaysinline {
  %index = add i64 %part, %field
  %slot = getelementptr i32, ptr %map, i64 %index
  %narrow = load i32, ptr %slot
  %value = sext i32 %narrow to i64
  ret i64 %value
}

; The same for a row, by its number.
define internal i64 @row_field(ptr %map, i64 %row, i64 %field) #0 alwaysinline {
  %before = mul i64 %row, 6
  %part = add i64 %before, 3
  %value = call i64 @map_field(ptr %map, i64 %part, i64 %field)
  ret i64 %value
}

; The caller's value of a register.
define internal i64 @saved(i64 %caller_sp, i64 %offset, i64 %unchanged) #0 alwaysinline {
  %address = add i64 %caller_sp, %offset
  %slot = inttoptr i64 %address to ptr
  %stored = load i64, ptr %slot
  %in_register = icmp eq i64 %offset, 0
  %value = select i1 %in_register, i64 %unchanged, i64 %stored
  ret i64 %value
}

; Count the calls of one frame. A counter that is reached for the first time goes after the newest
; one, which at first is the map's head. Give the newest one.
define internal i64 @count_calls(ptr %map, i64 %chain, i64 %first_newest) #0 alwaysinline {
entry:
  br label %test
test:
  %index = phi i64 [ 0, %entry ], [ %next, %look ], [ %next, %count ], [ %next, %append ], [ %next, %note ]
  %newest = phi i64 [ %first_newest, %entry ], [ %newest, %look ], [ %newest, %count ], [ %counter, %append ], [ %counter, %note ]
  %counter = call i64 @map_field(ptr %map, i64 %chain, i64 %index)
  %done = icmp eq i64 %counter, 0
  br i1 %done, label %end, label %look
look:
  %next = add i64 %index, 1
  %to_skip = load i64, ptr @calls_to_skip
  %is_skip = icmp eq i64 %counter, -1
  %change = select i1 %is_skip, i64 1, i64 -1
  %changed = add i64 %to_skip, %change
  %counts = icmp slt i64 %changed, 0
  %still_to_skip = select i1 %counts, i64 0, i64 %changed
  store i64 %still_to_skip, ptr @calls_to_skip
  br i1 %counts, label %count, label %test
count:
  %slot = getelementptr i32, ptr %map, i64 %counter
  %calls = load i32, ptr %slot
  %more_calls = add i32 %calls, 1
  store i32 %more_calls, ptr %slot
  %first = icmp eq i32 %calls, 0
  br i1 %first, label %append, label %test
append:
  %previous = getelementptr i32, ptr %map, i64 %newest
  %link = getelementptr i32, ptr %previous, i64 1
  %narrow = trunc i64 %counter to i32
  store i32 %narrow, ptr %link
  %innermost = icmp eq i64 %newest, 0
  br i1 %innermost, label %note, label %test
note:
  %chain_field = getelementptr i32, ptr %map, i64 2
  %narrow_chain = trunc i64 %chain to i32
  store i32 %narrow_chain, ptr %chain_field
  br label %test
end:
  ret i64 %newest
}
