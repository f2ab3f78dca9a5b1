; Where macOS differs from Linux. See posix.ll.

declare ptr @__error()
declare i32 @pthread_cond_timedwait_relative_np(ptr, ptr, ptr)

@EAGAIN = private constant i32 35
@SIGURG = private constant i32 16
@SIG_UNBLOCK = private constant i32 2
@RLIMIT_AS = private constant i32 5
@CLOCK_MONOTONIC = private constant i32 6
@_SC_PAGESIZE = private constant i32 29
@_SC_PHYS_PAGES = private constant i32 200
; In `mcontext_t`. x86-64 has no link register, so its last offset is only a safe one to read.
@register_offsets.x86_64 = private constant [4 x i64] [i64 144, i64 72, i64 64, i64 0]
@register_offsets.arm64 = private constant [4 x i64] [i64 272, i64 264, i64 248, i64 256]

; The calling thread's last error.
define internal i32 @errno() #0 alwaysinline {
  %location = call ptr @__error()
  %error = load i32, ptr %location
  ret i32 %error
}

; The cores on which the process may run.
define internal i32 @count_cores() #0 alwaysinline {
  %online = call i64 @sysconf(i32 58)  ; _SC_NPROCESSORS_ONLN
  %cores = trunc i64 %online to i32
  ret i32 %cores
}

; A condition has no choice of clocks here.
define internal void @open_condition() #0 alwaysinline {
  call i32 @pthread_cond_init(ptr @condition, ptr null)
  ret void
}

; Wait for so many nanoseconds at most, even if the time of day is set back.
define internal void @wait_on_condition(i64 %pause) #0 alwaysinline {
  %time = alloca [2 x i64]
  call void @store_time(ptr %time, i64 %pause)
  call i32 @pthread_cond_timedwait_relative_np(ptr @condition, ptr @mutex, ptr %time)
  ret void
}

; Set SA_SIGINFO in a `struct sigaction`.
define internal void @ask_for_context(ptr %action) #0 alwaysinline {
  %flags = getelementptr i8, ptr %action, i64 12
  store i32 64, ptr %flags
  ret void
}

; What the offsets of registers count from: `uc_mcontext`.
define internal ptr @machine_context(ptr %context) #0 alwaysinline {
  %field = getelementptr i8, ptr %context, i64 48
  %machine = load ptr, ptr %field
  ret ptr %machine
}
