; What the runtime asks of Windows on x86-64. posix.ll says what each function is for.
;
; A file is a handle. A thread is stopped by suspending it, and ended when it is released.

declare i32 @ReadFile(i64, ptr, i32, ptr, ptr)
declare i32 @WriteFile(i64, ptr, i32, ptr, ptr)
declare i32 @ReadConsoleW(i64, ptr, i32, ptr, ptr)
declare i32 @WriteConsoleW(i64, ptr, i32, ptr, ptr)
declare i32 @GetConsoleMode(i64, ptr)
declare i32 @MultiByteToWideChar(i32, i32, ptr, i32, ptr, i32)
declare i32 @WideCharToMultiByte(i32, i32, ptr, i32, ptr, i32, ptr, ptr)
declare i32 @GetLastError()
declare void @SetLastError(i32)
declare void @Sleep(i32)
declare i32 @QueryPerformanceCounter(ptr)
declare i32 @QueryPerformanceFrequency(ptr)
declare i32 @GetProcessAffinityMask(i64, ptr, ptr)
declare i64 @CreateThread(ptr, i64, ptr, ptr, i32, ptr)
declare i32 @GetCurrentThreadId()
declare void @ExitThread(i32) noreturn
declare i32 @SuspendThread(i64)
declare i32 @ResumeThread(i64)
declare i32 @GetThreadContext(i64, ptr)
declare i32 @TerminateThread(i64, i32)
declare i32 @WaitForSingleObject(i64, i32)
declare i32 @CloseHandle(i64)
declare void @AcquireSRWLockExclusive(ptr)
declare void @ReleaseSRWLockExclusive(ptr)
declare i32 @SleepConditionVariableSRW(ptr, ptr, i32, i32)
declare void @WakeAllConditionVariable(ptr)
declare ptr @_create_locale(i32, ptr)
declare void @_free_locale(ptr)
declare double @_strtod_l(ptr, ptr, ptr)
declare i32 @__stdio_common_vsprintf(i64, ptr, i64, ptr, ptr, ptr)

@mutex = internal global ptr null
@condition = internal global ptr null
@locale = internal global ptr null
@locale_name = private constant [2 x i8] c"C\00"

define internal void @open_system(ptr %unused) #0 alwaysinline {
  %locale = call ptr @_create_locale(i32 0, ptr @locale_name)  ; LC_ALL
  store ptr %locale, ptr @locale
  ret void
}

define internal void @close_system() #0 alwaysinline {
  %locale = load ptr, ptr @locale
  call void @_free_locale(ptr %locale)
  ret void
}

define internal i64 @address_space() #0 alwaysinline {
  ret i64 -1
}

define internal i32 @count_cores() #0 alwaysinline {
  %ours = alloca i64
  %all = alloca i64
  store i64 0, ptr %ours
  call i32 @GetProcessAffinityMask(i64 -1, ptr %ours, ptr %all)  ; of this process
  %mask = load i64, ptr %ours
  %bits = call i64 @llvm.ctpop.i64(i64 %mask)
  %cores = trunc i64 %bits to i32
  ret i32 %cores
}

; The flag only reserves the stack, which then takes memory as it grows.
define internal i1 @create_thread(ptr %thread, i64 %stack) #2 {
  %handle = call i64 @CreateThread(ptr null, i64 %stack, ptr @thread_entry, ptr %thread, i32 u0x10000, ptr null)
  store i64 %handle, ptr %thread
  %started = icmp ne i64 %handle, 0
  ret i1 %started
}

define internal i32 @thread_entry(ptr %thread) #2 {
  call void @live(ptr %thread)
  ret i32 0
}

define internal i64 @thread_identity() #0 alwaysinline {
  %number = call i32 @GetCurrentThreadId()
  %identity = zext i32 %number to i64
  ret i64 %identity
}

define internal void @leave_thread(ptr %thread) #0 alwaysinline {
  call void @ExitThread(i32 0)
  unreachable
}

; A thread that ends by itself is HELD. Any other was suspended where it holds no lock.
define internal void @join_thread(ptr %thread) #0 alwaysinline {
entry:
  %handle = load i64, ptr %thread
  %activity = call i32 @activity(ptr %thread)
  %ends = icmp eq i32 %activity, ${HELD}
  br i1 %ends, label %wait, label %terminate
terminate:
  call i32 @TerminateThread(i64 %handle, i32 0)
  br label %wait
wait:
  call i32 @WaitForSingleObject(i64 %handle, i32 -1)
  call i32 @CloseHandle(i64 %handle)
  ret void
}

define internal void @allow_interrupts() #0 alwaysinline {
  ret void
}

define internal void @forbid_interrupts() #0 alwaysinline {
  ret void
}

; Suspending takes a moment, and asking for the registers waits until it is done.
define internal void @interrupt_thread(ptr %thread) #2 {
entry:
  %context = alloca [1232 x i8], align 16
  %flags = getelementptr i8, ptr %context, i64 48
  %sp_field = getelementptr i8, ptr %context, i64 152
  %fp_field = getelementptr i8, ptr %context, i64 160
  %pc_field = getelementptr i8, ptr %context, i64 248
  store i32 u0x100003, ptr %flags  ; CONTEXT_CONTROL and CONTEXT_INTEGER
  %handle = load i64, ptr %thread
  call i32 @SuspendThread(i64 %handle)
  %answer = call i32 @GetThreadContext(i64 %handle, ptr %context)
  %suspended = icmp ne i32 %answer, 0
  br i1 %suspended, label %judge, label %resume
judge:
  %pc = load i64, ptr %pc_field
  %sp = load i64, ptr %sp_field
  %fp = load i64, ptr %fp_field
  %stops = call i1 @must_stop(ptr %thread, i64 %pc, i64 %sp, i64 %fp, i64 0)
  %returning = call i1 @is_returning(ptr %thread, i64 %pc)
  %settled = xor i1 %returning, true
  %stops_here = and i1 %stops, %settled
  br i1 %stops_here, label %stop, label %resume
stop:
  call void @set_phase(ptr %thread, i32 ${ENDED})
  ret void
resume:
  call i32 @ResumeThread(i64 %handle)
  ret void
}

; Whether a running thread stands at one of the `pop`s or the `ret` that end a function. For Windows
; LLVM does not describe the frame there, so unwinding needs the thread to go a little further.
define internal i1 @is_returning(ptr %thread, i64 %pc) #0 alwaysinline {
entry:
  %activity = call i32 @activity(ptr %thread)
  %running = icmp eq i32 %activity, ${RUNNING}
  br i1 %running, label %decode, label %end
decode:
  %start = inttoptr i64 %pc to ptr
  %first = load i8, ptr %start
  %prefixed = icmp eq i8 %first, u0x41
  %skip = zext i1 %prefixed to i64
  %place = getelementptr i8, ptr %start, i64 %skip
  %opcode = load i8, ptr %place
  %kind = and i8 %opcode, u0xF8
  %pops = icmp eq i8 %kind, u0x58
  %returns = icmp eq i8 %opcode, u0xC3
  %leaves = or i1 %pops, %returns
  br label %end
end:
  %returning = phi i1 [ false, %entry ], [ %leaves, %decode ]
  ret i1 %returning
}

define internal void @lock() #0 alwaysinline {
  call void @AcquireSRWLockExclusive(ptr @mutex)
  ret void
}

define internal void @unlock() #0 alwaysinline {
  call void @ReleaseSRWLockExclusive(ptr @mutex)
  ret void
}

define internal void @sleep_unlocked(i32 %milliseconds) #0 alwaysinline {
  call i32 @SleepConditionVariableSRW(ptr @condition, ptr @mutex, i32 %milliseconds, i32 0)
  ret void
}

define internal void @wake_all() #0 alwaysinline {
  call void @WakeAllConditionVariable(ptr @condition)
  ret void
}

define internal i64 @nanoseconds() #2 {
  %ticks_field = alloca i64
  %rate_field = alloca i64
  call i32 @QueryPerformanceCounter(ptr %ticks_field)
  call i32 @QueryPerformanceFrequency(ptr %rate_field)
  %ticks = load i64, ptr %ticks_field
  %rate = load i64, ptr %rate_field
  %seconds = udiv i64 %ticks, %rate
  %rest = urem i64 %ticks, %rate
  %whole = mul i64 %seconds, 1000000000
  %scaled = mul i64 %rest, 1000000000
  %fraction = udiv i64 %scaled, %rate
  %now = add i64 %whole, %fraction
  ret i64 %now
}

define internal i1 @is_terminal(i64 %file) #0 alwaysinline {
  %mode = alloca i32
  %answer = call i32 @GetConsoleMode(i64 %file, ptr %mode)
  %console = icmp ne i32 %answer, 0
  ret i1 %console
}

; A console gives UTF-16 whatever its code page, and a line that starts with Ctrl-Z is its end.
; Ctrl-C breaks off a read, and a pipe that does not wait has no data yet: both are tried again.
define internal i64 @read_some(i64 %file, ptr %buffer, i64 %capacity) #2 {
entry:
  %count_field = alloca i32
  %units = alloca [4096 x i16]
  %room = trunc i64 %capacity to i32
  %console = call i1 @is_terminal(i64 %file)
  br label %try
try:
  store i32 0, ptr %count_field
  call void @SetLastError(i32 0)
  br i1 %console, label %from_console, label %from_file
from_file:
  call i32 @ReadFile(i64 %file, ptr %buffer, i32 %room, ptr %count_field, ptr null)
  br label %judge
from_console:
  call i32 @ReadConsoleW(i64 %file, ptr %units, i32 4096, ptr %count_field, ptr null)
  br label %judge
judge:
  %count = load i32, ptr %count_field
  %nothing = icmp eq i32 %count, 0
  br i1 %nothing, label %examine, label %received
examine:
  %error = call i32 @GetLastError()
  ; ERROR_NO_DATA, ERROR_OPERATION_ABORTED
  switch i32 %error, label %end [ i32 232, label %pause  i32 995, label %pause ]
pause:
  call void @Sleep(i32 1)
  br label %try
received:
  br i1 %console, label %typed, label %end
typed:
  %first = load i16, ptr %units
  %closed = icmp eq i16 %first, 26
  br i1 %closed, label %end, label %convert
convert:
  %converted = call i32 @WideCharToMultiByte(i32 65001, i32 0, ptr %units, i32 %count, ptr %buffer, i32 %room, ptr null, ptr null)
  br label %end
end:
  %bytes = phi i32 [ 0, %examine ], [ %count, %received ], [ 0, %typed ], [ %converted, %convert ]
  %wide = zext i32 %bytes to i64
  ret i64 %wide
}

; A console takes UTF-16 whatever its code page. A full pipe that does not wait takes nothing, and
; may never take more than its size at once.
define internal i64 @write_some(i64 %file, ptr %text, i64 %length) #2 {
entry:
  %count_field = alloca i32
  %units = alloca [${BUFFER} x i16]
  %bytes = trunc i64 %length to i32
  %console = call i1 @is_terminal(i64 %file)
  br i1 %console, label %to_console, label %to_file
to_console:
  %count = call i32 @MultiByteToWideChar(i32 65001, i32 0, ptr %text, i32 %bytes, ptr %units, i32 ${BUFFER})
  %shown = call i32 @WriteConsoleW(i64 %file, ptr %units, i32 %count, ptr %count_field, ptr null)
  %hidden = icmp eq i32 %shown, 0
  br i1 %hidden, label %failed, label %end
to_file:
  %offered = phi i32 [ %bytes, %entry ], [ %fewer, %pause ]
  %answer = call i32 @WriteFile(i64 %file, ptr %text, i32 %offered, ptr %count_field, ptr null)
  %refused = icmp eq i32 %answer, 0
  br i1 %refused, label %failed, label %taken
taken:
  %written = load i32, ptr %count_field
  %full = icmp eq i32 %written, 0
  br i1 %full, label %pause, label %end
pause:
  call void @Sleep(i32 1)
  %fewer = call i32 @llvm.umin.i32(i32 %offered, i32 512)
  br label %to_file
failed:
  %error = call i32 @GetLastError()
  %negated = sub i32 0, %error
  br label %end
end:
  %result = phi i32 [ %bytes, %to_console ], [ %written, %taken ], [ %negated, %failed ]
  %wide = sext i32 %result to i64
  ret i64 %wide
}

define internal double @parse_double(ptr %text, ptr %stop_field) #0 alwaysinline {
  %locale = load ptr, ptr @locale
  %value = call double @_strtod_l(ptr %text, ptr %stop_field, ptr %locale)
  ret double %value
}

; The options ask for the C standard's `snprintf`, and for its rounding of ties.
define internal i32 @format_double(ptr %place, i64 %capacity, ptr %format, double %value) #0 alwaysinline {
  %arguments = alloca double
  store double %value, ptr %arguments
  %locale = load ptr, ptr @locale
  %length = call i32 @__stdio_common_vsprintf(i64 u0x22, ptr %place, i64 %capacity, ptr %format, ptr %locale, ptr %arguments)
  ret i32 %length
}
