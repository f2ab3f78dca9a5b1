; Where Linux with glibc differs from macOS. See posix.ll.

declare ptr @__errno_location()
declare i32 @sched_getaffinity(i32, i64, ptr)
declare i32 @__sched_cpucount(i64, ptr)
declare i32 @pthread_condattr_init(ptr)
declare i32 @pthread_condattr_setclock(ptr, i32)
declare i32 @pthread_cond_timedwait(ptr, ptr, ptr)

@EAGAIN = private constant i32 11
@SIGURG = private constant i32 23
@SIG_UNBLOCK = private constant i32 1
@RLIMIT_AS = private constant i32 9
@CLOCK_MONOTONIC = private constant i32 1
@_SC_PAGESIZE = private constant i32 30
@_SC_PHYS_PAGES = private constant i32 85
; In `ucontext_t`. x86-64 has no link register, so its last offset is only a safe one to read.
@register_offsets.x86_64 = private constant [4 x i64] [i64 168, i64 160, i64 120, i64 0]
@register_offsets.arm64 = private constant [4 x i64] [i64 440, i64 432, i64 416, i64 424]

; The calling thread's last error.
define internal i32 @errno() #0 alwaysinline {
  %location = call ptr @__errno_location()
  %error = load i32, ptr %location
  ret i32 %error
}

; The cores on which the process may run.
define internal i32 @count_cores() #0 alwaysinline {
  %set = alloca [64 x i64]
  call void @llvm.memset.p0.i64(ptr %set, i8 0, i64 512, i1 false)
  call i32 @sched_getaffinity(i32 0, i64 512, ptr %set)
  %cores = call i32 @__sched_cpucount(i64 512, ptr %set)
  ret i32 %cores
}

; A condition goes by the time of day unless it is told otherwise, and that may be set back.
define internal void @open_condition() #0 alwaysinline {
  %attributes = alloca i64
  %clock = load i32, ptr @CLOCK_MONOTONIC
  call i32 @pthread_condattr_init(ptr %attributes)
  call i32 @pthread_condattr_setclock(ptr %attributes, i32 %clock)
  call i32 @pthread_cond_init(ptr @condition, ptr %attributes)
  ret void
}

; Wait for so many nanoseconds at most.
define internal void @wait_on_condition(i64 %pause) #0 alwaysinline {
  %time = alloca [2 x i64]
  %now = call i64 @nanoseconds()
  %deadline = add i64 %now, %pause
  call void @store_time(ptr %time, i64 %deadline)
  call i32 @pthread_cond_timedwait(ptr @condition, ptr @mutex, ptr %time)
  ret void
}

; Set SA_SIGINFO in a `struct sigaction`.
define internal void @ask_for_context(ptr %action) #0 alwaysinline {
  %flags = getelementptr i8, ptr %action, i64 136
  store i32 4, ptr %flags
  ret void
}

; What the offsets of registers count from.
define internal ptr @machine_context(ptr %context) #0 alwaysinline {
  ret ptr %context
}
