; Starting and ending a run.
;
; The program runs on a thread of its own, for the sake of a large stack and so that it can be
; stopped. Names that begin with `cipl.` are for the host, which calls `start`, `wait` for as long
; as it likes, perhaps `halt` and `unwind`, and `finish`. Each run loads its own copy of all this.

@cipl.started = dso_local global i64 0
@cipl.status = dso_local global i64 0
@cipl.fault = dso_local global i64 0
@cipl.site = dso_local global i64 0
@cipl.index = dso_local global i64 0
@cipl.size = dso_local global i64 0

@halted = internal global i1 false
@stack_bytes = internal global i64 0
@stack_limit = internal global ptr null

; Start the program, and set `cipl.started` unless there is no room for any stack. A stack takes
; its addresses at once, so under `ulimit -v` it leaves most of them to the data. %turn is a word,
; at first 0, that all the runs in a process share.
define dso_local void @cipl.start(i64 %input, i64 %output, i64 %memory, i64 %output_limit, i32 %threads, ptr %turn) #2 {
entry:
  call void @open_system(ptr %turn)
  store i64 %input, ptr @input_file
  store i64 %output, ptr @output_file
  store i64 %memory, ptr @memory_left
  store i64 %output_limit, ptr @output_allowed
  %terminal = call i1 @is_terminal(i64 %output)
  store i1 %terminal, ptr @on_terminal
  %present = call i32 @count_cores()
  %allowed = call i32 @llvm.umin.i32(i32 %present, i32 %threads)
  %cores = call i32 @llvm.umax.i32(i32 %allowed, i32 1)
  store i32 %cores, ptr @cores
  %addresses = call i64 @address_space()
  %eighth = lshr i64 %addresses, 3
  %half = lshr i64 %memory, 1
  %share = call i64 @llvm.umin.i64(i64 %half, i64 %eighth)
  %wanted = call i64 @llvm.umin.i64(i64 %share, i64 ${LARGEST_STACK})
  br label %try
try:
  %bytes = phi i64 [ %wanted, %entry ], [ %fewer, %refused ]
  store i64 %bytes, ptr @stack_bytes
  %with_margin = add i64 %bytes, ${STACK_MARGIN}
  %pages = and i64 %with_margin, -${LARGEST_PAGE}
  %started = call i1 @start_thread(ptr @threads, ptr @run, ptr null, i32 0, i64 %pages, i32 ${HELD})
  br i1 %started, label %running, label %refused
refused:
  %fewer = lshr i64 %bytes, 1
  %hopeless = icmp eq i64 %fewer, 0
  br i1 %hopeless, label %failed, label %try
running:
  store i64 1, ptr @cipl.started
  ret void
failed:
  call void @close_system()
  ret void
}

; The work of the program's thread.
define internal i1 @run(ptr %unused, i32 %index) #2 {
  %top = call ptr @llvm.addressofreturnaddress.p0()
  %bytes = load i64, ptr @stack_bytes
  %down = sub i64 0, %bytes
  %limit = getelementptr i8, ptr %top, i64 %down
  store ptr %top, ptr @stack_top
  store ptr %limit, ptr @stack_limit
  call void @set_activity(ptr @threads, i32 ${RUNNING})
  %result = call i32 @program()
  %status = zext i32 %result to i64
  store i64 %status, ptr @cipl.status
  call void @flush()
  store volatile ptr null, ptr @stack_top
  ret i1 true
}

; Whether the program has ended, after waiting at most so long for that.
define dso_local i32 @cipl.wait(i32 %milliseconds) #2 {
  %ended = call i1 @await_phase(ptr @threads, i32 ${ENDED}, i32 %milliseconds)
  %answer = zext i1 %ended to i32
  ret i32 %answer
}

; Stop the program wherever it is, unless it has ended, and release its data: the host may need
; that memory to report a fault.
define dso_local void @cipl.halt() #2 {
entry:
  %ended = call i1 @await_phase(ptr @threads, i32 ${ENDED}, i32 0)
  br i1 %ended, label %end, label %stop
stop:
  store i1 true, ptr @halted
  call void @allow_interrupts()
  call void @halt(ptr @threads)
  br label %end
end:
  call void @release_all_regions()
  ret void
}

; End the run. A program that was halted may have left output in the buffer. Writing that takes a
; thread again, because the write has to be stopped too if nobody reads.
define dso_local void @cipl.finish() #2 {
entry:
  call void @cipl.halt()
  call void @release_thread(ptr @threads)
  %halted = load i1, ptr @halted
  br i1 %halted, label %start, label %end
start:
  %started = call i1 @start_thread(ptr @threads, ptr @drain_output, ptr null, i32 0, i64 ${WORKER_STACK}, i32 ${WRITING})
  br i1 %started, label %wait, label %drained
wait:
  call void @halt(ptr @threads)
  call void @release_thread(ptr @threads)
  br label %drained
drained:
  call void @forbid_interrupts()
  br label %end
end:
  call void @close_system()
  store i64 0, ptr @cipl.started
  ret void
}

; End the run, or on a worker only that. A site is an index into the compiler's table of source
; positions.
define internal void @fault(i32 %fault, i32 %site) #2 noreturn {
entry:
  store volatile i1 false, ptr @going_well
  %thread = call ptr @own_thread()
  %is_program = icmp eq ptr %thread, @threads
  br i1 %is_program, label %record, label %end
record:
  %wide_fault = zext i32 %fault to i64
  %wide_site = zext i32 %site to i64
  store i64 %wide_fault, ptr @cipl.fault
  store i64 %wide_site, ptr @cipl.site
  call void @enter_system(i32 ${WRITING})
  call i1 @drain_output(ptr null, i32 0)
  br label %end
end:
  call void @stop_thread(ptr %thread)
  unreachable
}

; Fault unless the condition holds.
define internal void @require(i1 %holds, i32 %fault, i32 %site) #0 alwaysinline {
  br i1 %holds, label %fine, label %broken
broken:
  call void @fault(i32 %fault, i32 %site)
  unreachable
fine:
  ret void
}

; Stands before each call that may recurse.
define internal void @check_stack(i32 %site) #0 alwaysinline {
  %here = call ptr @llvm.addressofreturnaddress.p0()
  %limit = load ptr, ptr @stack_limit
  %room = icmp ugt ptr %here, %limit
  call void @require(i1 %room, i32 ${STACK_OVERFLOW}, i32 %site)
  ret void
}

; One more iteration of a loop that was a recursion.
define internal i32 @descend(i32 %depth, i32 %site) #0 alwaysinline {
  %deeper = add i32 %depth, 1
  %room = icmp ne i32 %deeper, ${DEEPEST_LOOP}
  call void @require(i1 %room, i32 ${STACK_OVERFLOW}, i32 %site)
  ret i32 %deeper
}
