; What the runtime asks of Linux and macOS. Their own files hold the little that differs.
;
; A thread is stopped by a signal, whose handler jumps back to the bottom of its stack.

declare i64 @read(i32, ptr, i64)
declare i64 @write(i32, ptr, i64)
declare i32 @poll(ptr, i64, i32)
declare i32 @isatty(i32)
declare double @strtod(ptr, ptr)
declare i32 @snprintf(ptr, i64, ptr, ...)
declare ptr @newlocale(i32, ptr, ptr)
declare ptr @uselocale(ptr)
declare void @freelocale(ptr)
declare i64 @sysconf(i32)
declare i32 @getrlimit(i32, ptr)
declare i32 @clock_gettime(i32, ptr)
declare i32 @sigaction(i32, ptr, ptr)
declare i32 @_setjmp(ptr) returns_twice
declare void @_longjmp(ptr, i32) noreturn
declare i32 @pthread_attr_init(ptr)
declare i32 @pthread_attr_setstacksize(ptr, i64)
declare i32 @pthread_attr_destroy(ptr)
declare i32 @pthread_create(ptr, ptr, ptr, ptr)
declare i32 @pthread_join(i64, ptr)
declare i64 @pthread_self()
declare i32 @pthread_kill(i64, i32)
declare i32 @pthread_sigmask(i32, ptr, ptr)
declare i32 @pthread_mutex_init(ptr, ptr)
declare i32 @pthread_mutex_lock(ptr)
declare i32 @pthread_mutex_unlock(ptr)
declare i32 @pthread_cond_init(ptr, ptr)
declare i32 @pthread_cond_broadcast(ptr)

@mutex = internal global [8 x i64] zeroinitializer
@condition = internal global [8 x i64] zeroinitializer
@locale = internal global ptr null
@locale_name = private constant [2 x i8] c"C\00"
; The handler of SIGURG is ours only while we stop a thread. All the runs in a process take turns
; by one word, which is 1 while any of them has borrowed the signal.
@turn = internal global ptr null
@borrowers = internal global i32 0
@host_action = internal global [32 x i64] zeroinitializer

; Stands before all else here.
define internal void @open_system(ptr %turn) #0 alwaysinline {
  store ptr %turn, ptr @turn
  call i32 @pthread_mutex_init(ptr @mutex, ptr null)
  call void @open_condition()
  ; macOS takes from the host's locale each category that the mask leaves out.
  %locale = call ptr @newlocale(i32 63, ptr @locale_name, ptr null)
  store ptr %locale, ptr @locale
  ret void
}

; Undo `open_system`, when no thread is left.
define internal void @close_system() #0 alwaysinline {
  %locale = load ptr, ptr @locale
  call void @freelocale(ptr %locale)
  ret void
}

; How many addresses the process may use: `ulimit -v`.
define internal i64 @address_space() #0 alwaysinline {
  %limits = alloca [2 x i64]
  store i64 -1, ptr %limits
  %resource = load i32, ptr @RLIMIT_AS
  call i32 @getrlimit(i32 %resource, ptr %limits)
  %bytes = load i64, ptr %limits
  ret i64 %bytes
}

; Start a thread that calls `live`, and put its handle first in its record.
define internal i1 @create_thread(ptr %thread, i64 %stack) #0 alwaysinline {
  %attributes = alloca [16 x i64]
  call i32 @pthread_attr_init(ptr %attributes)
  call i32 @pthread_attr_setstacksize(ptr %attributes, i64 %stack)
  %error = call i32 @pthread_create(ptr %thread, ptr %attributes, ptr @thread_entry, ptr %thread)
  call i32 @pthread_attr_destroy(ptr %attributes)
  %started = icmp eq i32 %error, 0
  ret i1 %started
}

; The bottom of a thread's stack. Whoever started the process may have blocked the signal.
define internal ptr @thread_entry(ptr %thread) #2 {
entry:
  %signals = alloca [16 x i64]
  %signal = load i32, ptr @SIGURG
  %position = sub i32 %signal, 1
  %bit = shl i32 1, %position
  call void @llvm.memset.p0.i64(ptr %signals, i8 0, i64 128, i1 false)
  store i32 %bit, ptr %signals
  %unblock = load i32, ptr @SIG_UNBLOCK
  call i32 @pthread_sigmask(i32 %unblock, ptr %signals, ptr null)
  %locale = load ptr, ptr @locale
  call ptr @uselocale(ptr %locale)
  %bottom = getelementptr i8, ptr %thread, i64 ${THREAD_JUMP_BUFFER}
  %jumped = call i32 @_setjmp(ptr %bottom)
  %left = icmp ne i32 %jumped, 0
  br i1 %left, label %end, label %begin
begin:
  call void @live(ptr %thread)
  br label %end
end:
  ret ptr null
}

; A number, never 0, that no other living thread has.
define internal i64 @thread_identity() #0 alwaysinline {
  %self = call i64 @pthread_self()
  ret i64 %self
}

; End the calling thread.
define internal void @leave_thread(ptr %thread) #0 alwaysinline {
  %bottom = getelementptr i8, ptr %thread, i64 ${THREAD_JUMP_BUFFER}
  call void @_longjmp(ptr %bottom, i32 1)
  unreachable
}

; Wait until a thread is gone.
define internal void @join_thread(ptr %thread) #0 alwaysinline {
  %handle = load i64, ptr %thread
  call i32 @pthread_join(i64 %handle, ptr null)
  ret void
}

; Stands before `interrupt_thread`.
define internal void @allow_interrupts() #0 alwaysinline {
entry:
  %action = alloca [32 x i64]
  %turn = load ptr, ptr @turn
  call void @lock()
  br label %test
test:
  %borrowers = load volatile i32, ptr @borrowers
  %first = icmp eq i32 %borrowers, 0
  br i1 %first, label %ask, label %end
ask:
  %taken = atomicrmw xchg ptr %turn, i32 1 acquire
  %ours = icmp eq i32 %taken, 0
  br i1 %ours, label %borrow, label %wait
wait:
  call void @sleep_unlocked(i32 1)
  br label %test
borrow:
  call void @llvm.memset.p0.i64(ptr %action, i8 0, i64 256, i1 false)
  store ptr @on_interrupt, ptr %action
  call void @ask_for_context(ptr %action)
  %signal = load i32, ptr @SIGURG
  call i32 @sigaction(i32 %signal, ptr %action, ptr @host_action)
  br label %end
end:
  %more = add i32 %borrowers, 1
  store volatile i32 %more, ptr @borrowers
  call void @unlock()
  ret void
}

; Undo `allow_interrupts`, once the interrupted thread is gone.
define internal void @forbid_interrupts() #0 alwaysinline {
entry:
  call void @lock()
  %borrowers = load volatile i32, ptr @borrowers
  %fewer = sub i32 %borrowers, 1
  store volatile i32 %fewer, ptr @borrowers
  %last = icmp eq i32 %fewer, 0
  br i1 %last, label %restore, label %end
restore:
  %signal = load i32, ptr @SIGURG
  call i32 @sigaction(i32 %signal, ptr @host_action, ptr null)
  %turn = load ptr, ptr @turn
  store atomic i32 0, ptr %turn release, align 4
  br label %end
end:
  call void @unlock()
  ret void
}

; Have another thread end where it is, if `must_stop` says so.
define internal void @interrupt_thread(ptr %thread) #0 alwaysinline {
  %handle = load i64, ptr %thread
  %signal = load i32, ptr @SIGURG
  call i32 @pthread_kill(i64 %handle, i32 %signal)
  ret void
}

; The signal's handler.
define internal void @on_interrupt(i32 %signal, ptr %information, ptr %context) #2 {
entry:
  %thread = call ptr @own_thread()
  %foreign = icmp eq ptr %thread, null
  br i1 %foreign, label %end, label %judge
judge:
  %pc = call i64 @register(ptr %context, i64 0)
  %sp = call i64 @register(ptr %context, i64 1)
  %fp = call i64 @register(ptr %context, i64 2)
  %link = call i64 @register(ptr %context, i64 3)
  %stops = call i1 @must_stop(ptr %thread, i64 %pc, i64 %sp, i64 %fp, i64 %link)
  br i1 %stops, label %stop, label %end
stop:
  call void @stop_thread(ptr %thread)
  unreachable
end:
  ret void
}

; One of the `registers` of calls.ll, as the signal found it.
define internal i64 @register(ptr %context, i64 %which) #0 alwaysinline {
  %offset_field = getelementptr [4 x i64], ptr @register_offsets.${CPU}, i64 0, i64 %which
  %offset = load i64, ptr %offset_field
  %machine = call ptr @machine_context(ptr %context)
  %field = getelementptr i8, ptr %machine, i64 %offset
  %value = load i64, ptr %field
  ret i64 %value
}

; The one lock, which guards the phases of all threads.
define internal void @lock() #0 alwaysinline {
  call i32 @pthread_mutex_lock(ptr @mutex)
  ret void
}

; Undo `lock`.
define internal void @unlock() #0 alwaysinline {
  call i32 @pthread_mutex_unlock(ptr @mutex)
  ret void
}

; Give up the lock until `wake_all`, or for so long at most.
define internal void @sleep_unlocked(i32 %milliseconds) #0 alwaysinline {
  %wide = zext i32 %milliseconds to i64
  %pause = mul i64 %wide, 1000000
  call void @wait_on_condition(i64 %pause)
  ret void
}

; Fill in a `struct timespec`.
define internal void @store_time(ptr %time, i64 %nanoseconds) #0 alwaysinline {
  %seconds = udiv i64 %nanoseconds, 1000000000
  %fraction = urem i64 %nanoseconds, 1000000000
  %fraction_field = getelementptr i64, ptr %time, i64 1
  store i64 %seconds, ptr %time
  store i64 %fraction, ptr %fraction_field
  ret void
}

; End every `sleep_unlocked`.
define internal void @wake_all() #0 alwaysinline {
  call i32 @pthread_cond_broadcast(ptr @condition)
  ret void
}

; A clock that never goes back.
define internal i64 @nanoseconds() #2 {
  %time = alloca [2 x i64]
  %fraction_field = getelementptr i64, ptr %time, i64 1
  %clock = load i32, ptr @CLOCK_MONOTONIC
  call i32 @clock_gettime(i32 %clock, ptr %time)
  %seconds = load i64, ptr %time
  %fraction = load i64, ptr %fraction_field
  %whole = mul i64 %seconds, 1000000000
  %now = add i64 %whole, %fraction
  ret i64 %now
}

; Whether a person reads this file.
define internal i1 @is_terminal(i64 %file) #0 alwaysinline {
  %descriptor = trunc i64 %file to i32
  %answer = call i32 @isatty(i32 %descriptor)
  %terminal = icmp ne i32 %answer, 0
  ret i1 %terminal
}

; Wait for input, and give the number of bytes read. It is not positive at the end.
define internal i64 @read_some(i64 %file, ptr %buffer, i64 %capacity) #0 alwaysinline {
entry:
  %descriptor = trunc i64 %file to i32
  br label %read
read:
  %bytes = call i64 @read(i32 %descriptor, ptr %buffer, i64 %capacity)
  %again = call i1 @worth_retrying(i64 %bytes, i32 %descriptor, i16 1)  ; POLLIN
  br i1 %again, label %read, label %end
end:
  ret i64 %bytes
}

; Give the number of bytes written, or the system's number for the error, negated.
define internal i64 @write_some(i64 %file, ptr %text, i64 %length) #0 alwaysinline {
entry:
  %descriptor = trunc i64 %file to i32
  br label %write
write:
  %bytes = call i64 @write(i32 %descriptor, ptr %text, i64 %length)
  %again = call i1 @worth_retrying(i64 %bytes, i32 %descriptor, i16 4)  ; POLLOUT
  br i1 %again, label %write, label %end
end:
  %error = call i32 @errno()
  %wide = zext i32 %error to i64
  %negated = sub i64 0, %wide
  %failed = icmp slt i64 %bytes, 0
  %result = select i1 %failed, i64 %negated, i64 %bytes
  ret i64 %result
}

; Whether a read or a write failed only because of a signal, or because the file was not ready.
; In that case, wait until it is.
define internal i1 @worth_retrying(i64 %result, i32 %descriptor, i16 %event) #0 alwaysinline {
entry:
  %request = alloca { i32, i16, i16 }
  %failed = icmp slt i64 %result, 0
  br i1 %failed, label %examine, label %end
examine:
  %error = call i32 @errno()
  %not_ready = load i32, ptr @EAGAIN
  %early = icmp eq i32 %error, %not_ready
  %interrupted = icmp eq i32 %error, 4  ; EINTR
  br i1 %early, label %wait, label %end
wait:
  %event_field = getelementptr i32, ptr %request, i64 1
  store i32 %descriptor, ptr %request
  store i16 %event, ptr %event_field
  call i32 @poll(ptr %request, i64 1, i32 -1)
  br label %end
end:
  %again = phi i1 [ false, %entry ], [ %interrupted, %examine ], [ true, %wait ]
  ret i1 %again
}

; `strtod` in the C locale, which is the thread's.
define internal double @parse_double(ptr %text, ptr %stop_field) #0 alwaysinline {
  %value = call double @strtod(ptr %text, ptr %stop_field)
  ret double %value
}

; `snprintf` of one double in the C locale.
define internal i32 @format_double(ptr %place, i64 %capacity, ptr %format, double %value) #0 alwaysinline {
  %length = call i32 (ptr, i64, ptr, ...) @snprintf(ptr %place, i64 %capacity, ptr %format, double %value)
  ret i32 %length
}
