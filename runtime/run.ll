; Starting and ending a run.
;
; The program runs on a thread of its own, for the sake of a large stack. A fault jumps back to the
; bottom of that stack. Ctrl-C and a time limit cancel the thread, so that no loop has to poll.
; Names that begin with `cipl.` are for the host. Each run loads its own copy of all this.

@cipl.thread = dso_local global i64 0
@cipl.status = dso_local global i64 0
@cipl.fault = dso_local global i64 0
@cipl.site = dso_local global i64 0
@cipl.index = dso_local global i64 0
@cipl.size = dso_local global i64 0

@stack_bytes = internal global i64 0
@stack_limit = internal global ptr null
@bottom = internal global [64 x i64] zeroinitializer
@bell = internal global i32 -1
@locale = internal global ptr null
@locale_name = private constant [2 x i8] c"C\00"

; Start the program, which writes a byte to %bell when it ends. It gets a smaller stack if it
; must, and the result is false if there is no room for any.
define dso_local i32 @cipl.start(i32 %input, i32 %output, i32 %bell, i64 %memory, i64 %stack) #2 {
entry:
  %attributes = alloca [16 x i64]
  store i32 %input, ptr @input_file
  store i32 %output, ptr @output_file
  store i32 %bell, ptr @bell
  store i64 %memory, ptr @memory_left
  %terminal = call i32 @isatty(i32 %output)
  store i32 %terminal, ptr @on_terminal
  %locale = call ptr @newlocale(i32 0, ptr @locale_name, ptr null)
  store ptr %locale, ptr @locale
  %wanted = call i64 @llvm.umin.i64(i64 %stack, i64 ${LARGEST_STACK})
  br label %try
try:
  %bytes = phi i64 [ %wanted, %entry ], [ %half, %refused ]
  store i64 %bytes, ptr @stack_bytes
  %reserved = add i64 %bytes, ${STACK_MARGIN}
  call i32 @pthread_attr_init(ptr %attributes)
  call i32 @pthread_attr_setstacksize(ptr %attributes, i64 %reserved)
  %error = call i32 @pthread_create(ptr @cipl.thread, ptr %attributes, ptr @run, ptr null)
  call i32 @pthread_attr_destroy(ptr %attributes)
  %started = icmp eq i32 %error, 0
  br i1 %started, label %running, label %refused
refused:
  %half = lshr i64 %bytes, 1
  %hopeless = icmp eq i64 %half, 0
  br i1 %hopeless, label %failed, label %try
running:
  ret i32 1
failed:
  store i64 0, ptr @cipl.thread
  ret i32 0
}

; The program's thread.
define internal ptr @run(ptr %unused) #2 {
entry:
  %locale = load ptr, ptr @locale
  call ptr @uselocale(ptr %locale)
  %top = call ptr @llvm.addressofreturnaddress.p0()
  %bytes = load i64, ptr @stack_bytes
  %down = sub i64 0, %bytes
  %limit = getelementptr i8, ptr %top, i64 %down
  store ptr %limit, ptr @stack_limit
  %jumped = call i32 @_setjmp(ptr @bottom)
  %stopped = icmp ne i32 %jumped, 0
  br i1 %stopped, label %end, label %begin
begin:
  call i32 @pthread_setcanceltype(i32 1, ptr null)  ; at any instruction
  %result = call i32 @program()
  %status = zext i32 %result to i64
  store i64 %status, ptr @cipl.status
  br label %end
end:
  call void @defer_cancel()
  %bell = load i32, ptr @bell
  call i64 @write(i32 %bell, ptr @locale_name, i64 1)
  ret ptr null
}

; Stop the program wherever it is.
define dso_local void @cipl.cancel() #2 {
  %thread = load i64, ptr @cipl.thread
  call i32 @pthread_cancel(i64 %thread)
  ret void
}

; Wait for the program's end, write what it left in the buffer, and release its memory.
define dso_local void @cipl.finish() #2 {
  %thread = load i64, ptr @cipl.thread
  call i32 @pthread_join(i64 %thread, ptr null)
  call i1 @drain_output()
  call void @release_all_regions()
  %locale = load ptr, ptr @locale
  call void @freelocale(ptr %locale)
  ret void
}

; Hold off cancellation while shared state is half changed.
define internal void @defer_cancel() #0 alwaysinline {
  call i32 @pthread_setcancelstate(i32 1, ptr null)
  ret void
}

; Undo `defer_cancel`.
define internal void @allow_cancel() #0 alwaysinline {
  call i32 @pthread_setcancelstate(i32 0, ptr null)
  ret void
}

; End the run. A site is an index into the compiler's table of source positions.
define internal void @fault(i32 %fault, i32 %site) #2 cold noreturn {
  %wide_fault = zext i32 %fault to i64
  %wide_site = zext i32 %site to i64
  store i64 %wide_fault, ptr @cipl.fault
  store i64 %wide_site, ptr @cipl.site
  call void @_longjmp(ptr @bottom, i32 1)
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
  %limit = load ptr, ptr @stack_limit, ${UNCHANGING}
  %room = icmp ugt ptr %here, %limit
  call void @require(i1 %room, i32 ${STACK_OVERFLOW}, i32 %site)
  ret void
}

; One more turn of a loop that was a recursion.
define internal i32 @descend(i32 %depth, i32 %site) #0 alwaysinline {
  %deeper = add i32 %depth, 1
  %room = icmp ne i32 %deeper, ${DEEPEST_LOOP}
  call void @require(i1 %room, i32 ${STACK_OVERFLOW}, i32 %site)
  ret i32 %deeper
}
