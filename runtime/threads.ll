; Threads that can be stopped at any instruction, so that no loop has to poll.
;
; The system's file supplies the few calls that this is built on. A thread is a record in
; `threads`, whose fields layout.py names. The first runs the program, and the others are its
; workers. The host stops the program's thread, and that thread stops its workers.
;
; A thread's activity says whether it may be stopped just now: at once while it is RUNNING or
; READING, after a second while it is WRITING, and never while it is HELD. A thread that was
; stopped keeps its stack until it is released, so that the host can see where it was.

@threads = internal global [${THREADS} x [${THREAD_BYTES} x i8]] zeroinitializer, align 64
@cores = internal global i32 1
; False once a thread has faulted, or its work has given false.
@going_well = internal global i1 true

; How many threads are worth running at once.
define internal i32 @usable_cores() #0 alwaysinline {
  %cores = load i32, ptr @cores
  ret i32 %cores
}

; Call `%work(%context, index)` for each index below %count, each on a worker. True if all finish.
; As soon as one gives false, faults, or cannot have a thread, the others are stopped where they
; are. The work must not allocate, count references, read or write.
define internal i1 @run_in_parallel(ptr %work, ptr %context, i32 %count) #2 {
entry:
  %wanted = call i32 @llvm.umin.i32(i32 %count, i32 ${MOST_WORKERS})
  call void @enter_system(i32 ${HELD})
  store volatile i1 true, ptr @going_well
  br label %test
test:
  %started = phi i32 [ 0, %entry ], [ %next, %start ]
  %next = add i32 %started, 1
  %all = icmp eq i32 %started, %wanted
  br i1 %all, label %gather, label %start
start:
  %new = call ptr @thread(i32 %next)
  %runs = call i1 @start_thread(ptr %new, ptr %work, ptr %context, i32 %started, i64 ${WORKER_STACK}, i32 ${RUNNING})
  br i1 %runs, label %test, label %refused
refused:
  store volatile i1 false, ptr @going_well
  br label %gather
gather:
  %gathered = phi i32 [ 0, %test ], [ 0, %refused ], [ %number, %stop ], [ %number, %release ]
  %number = add i32 %gathered, 1
  %worker = call ptr @thread(i32 %number)
  %done = icmp eq i32 %gathered, %started
  br i1 %done, label %end, label %look
look:
  %undisturbed = call i1 @may_go_on()
  %well = load volatile i1, ptr @going_well
  %needed = and i1 %well, %undisturbed
  br i1 %needed, label %wait, label %stop
wait:
  %ended = call i1 @await_phase(ptr %worker, i32 ${ENDED}, i32 ${TICK_MILLISECONDS})
  br i1 %ended, label %release, label %look
stop:
  call void @allow_interrupts()
  call void @halt(ptr %worker)
  call void @release_thread(ptr %worker)
  call void @forbid_interrupts()
  br label %gather
release:
  call void @release_thread(ptr %worker)
  br label %gather
end:
  call void @leave_system()
  %finished = load volatile i1, ptr @going_well
  ret i1 %finished
}

; The record of the calling thread, or null if it is none of this run's.
define internal ptr @own_thread() #2 {
entry:
  %self = call i64 @thread_identity()
  br label %search
search:
  %number = phi i32 [ 0, %entry ], [ %next, %other ]
  %thread = call ptr @thread(i32 %number)
  %field = getelementptr i8, ptr %thread, i64 ${THREAD_IDENTITY}
  %identity = load volatile i64, ptr %field
  %found = icmp eq i64 %identity, %self
  br i1 %found, label %end, label %other
other:
  %next = add i32 %number, 1
  %foreign = icmp eq i32 %next, ${THREADS}
  br i1 %foreign, label %end, label %search
end:
  %own = phi ptr [ %thread, %search ], [ null, %other ]
  ret ptr %own
}

; The record of a thread.
define internal ptr @thread(i32 %number) #0 alwaysinline {
  %thread = getelementptr [${THREAD_BYTES} x i8], ptr @threads, i32 %number
  ret ptr %thread
}

; Run `%work(%context, %index)` on a new thread. False if the system refuses.
define internal i1 @start_thread(ptr %thread, ptr %work, ptr %context, i32 %index, i64 %stack, i32 %activity) #0 alwaysinline {
  %work_field = getelementptr i8, ptr %thread, i64 ${THREAD_WORK}
  %context_field = getelementptr i8, ptr %thread, i64 ${THREAD_CONTEXT}
  %index_field = getelementptr i8, ptr %thread, i64 ${THREAD_INDEX}
  %first_field = getelementptr i8, ptr %thread, i64 ${THREAD_FIRST_ACTIVITY}
  %phase_field = getelementptr i8, ptr %thread, i64 ${THREAD_PHASE}
  %safe_field = getelementptr i8, ptr %thread, i64 ${THREAD_SAFE_ACTIVITY}
  store i32 0, ptr %safe_field
  store ptr %work, ptr %work_field
  store ptr %context, ptr %context_field
  store i32 %index, ptr %index_field
  store i32 %activity, ptr %first_field
  store i32 ${STARTED}, ptr %phase_field
  call void @set_activity(ptr %thread, i32 ${HELD})
  %started = call i1 @create_thread(ptr %thread, i64 %stack)
  ret i1 %started
}

; What the system's `create_thread` has the new thread do.
define internal void @live(ptr %thread) #0 alwaysinline {
  %work_field = getelementptr i8, ptr %thread, i64 ${THREAD_WORK}
  %context_field = getelementptr i8, ptr %thread, i64 ${THREAD_CONTEXT}
  %index_field = getelementptr i8, ptr %thread, i64 ${THREAD_INDEX}
  %first_field = getelementptr i8, ptr %thread, i64 ${THREAD_FIRST_ACTIVITY}
  %identity_field = getelementptr i8, ptr %thread, i64 ${THREAD_IDENTITY}
  %identity = call i64 @thread_identity()
  store volatile i64 %identity, ptr %identity_field
  %work = load ptr, ptr %work_field
  %context = load ptr, ptr %context_field
  %index = load i32, ptr %index_field
  %activity = load i32, ptr %first_field
  call void @set_activity(ptr %thread, i32 %activity)
  %result = call i1 %work(ptr %context, i32 %index)
  call void @set_activity(ptr %thread, i32 ${HELD})
  br i1 %result, label %end, label %failed
failed:
  store volatile i1 false, ptr @going_well
  br label %end
end:
  call void @set_phase(ptr %thread, i32 ${ENDED})
  ret void
}

; End the calling thread, however deep it is in calls.
define internal void @stop_thread(ptr %thread) #2 noreturn {
entry:
  call void @set_activity(ptr %thread, i32 ${HELD})
  call void @set_phase(ptr %thread, i32 ${ENDED})
  br label %wait
wait:
  %released = call i1 @await_phase(ptr %thread, i32 ${RELEASED}, i32 1000)
  br i1 %released, label %leave, label %wait
leave:
  call void @leave_thread(ptr %thread)
  unreachable
}

; Stop another thread, unless it has ended. Its safe activity, which was 0, becomes the first one
; in which it is not stopped.
define internal void @halt(ptr %thread) #2 {
entry:
  %safe_field = getelementptr i8, ptr %thread, i64 ${THREAD_SAFE_ACTIVITY}
  br label %wait
wait:
  %ticks = phi i32 [ 0, %entry ], [ %more_ticks, %stop ]
  %pause = phi i32 [ 0, %entry ], [ ${TICK_MILLISECONDS}, %stop ]
  %ended = call i1 @await_phase(ptr %thread, i32 ${ENDED}, i32 %pause)
  br i1 %ended, label %end, label %stop
stop:
  %patient = icmp ult i32 %ticks, ${GRACE_TICKS}
  %safe = select i1 %patient, i32 ${WRITING}, i32 ${HELD}
  store volatile i32 %safe, ptr %safe_field
  call void @interrupt_thread(ptr %thread)
  %more_ticks = add i32 %ticks, 1
  br label %wait
end:
  ret void
}

; Whether a thread that the system has interrupted, with these registers, is to stop there.
define internal i1 @must_stop(ptr %thread, i64 %pc, i64 %sp, i64 %fp, i64 %link) #0 alwaysinline {
entry:
  %activity = call i32 @activity(ptr %thread)
  %safe_field = getelementptr i8, ptr %thread, i64 ${THREAD_SAFE_ACTIVITY}
  %safe = load volatile i32, ptr %safe_field
  %stops = icmp ult i32 %activity, %safe
  %running = icmp eq i32 %activity, ${RUNNING}
  %is_program = icmp eq ptr %thread, @threads
  %in_own_code = and i1 %running, %is_program
  br i1 %in_own_code, label %note, label %end
note:
  call void @note_registers(i64 %pc, i64 %sp, i64 %fp, i64 %link)
  br label %end
end:
  ret i1 %stops
}

; Let a thread that has ended go, with its stack.
define internal void @release_thread(ptr %thread) #0 alwaysinline {
  %identity_field = getelementptr i8, ptr %thread, i64 ${THREAD_IDENTITY}
  store volatile i64 0, ptr %identity_field
  call void @set_phase(ptr %thread, i32 ${RELEASED})
  call void @join_thread(ptr %thread)
  ret void
}

; Stands before the program's thread calls the system, or changes what the host will read.
define internal void @enter_system(i32 %activity) #0 alwaysinline {
  call void @note_caller()
  call void @set_activity(ptr @threads, i32 %activity)
  ret void
}

; Undo `enter_system`, or stop if that was asked for meanwhile.
define internal void @leave_system() #0 alwaysinline {
entry:
  %go_on = call i1 @may_go_on()
  br i1 %go_on, label %end, label %stop
stop:
  call void @stop_thread(ptr @threads)
  unreachable
end:
  call void @set_activity(ptr @threads, i32 ${RUNNING})
  ret void
}

; False once the host has begun to stop the program.
define internal i1 @may_go_on() #0 alwaysinline {
  %safe = load volatile i32, ptr getelementptr (i8, ptr @threads, i64 ${THREAD_SAFE_ACTIVITY})
  %go_on = icmp eq i32 %safe, 0
  ret i1 %go_on
}

; What a thread is doing.
define internal i32 @activity(ptr %thread) #0 alwaysinline {
  %field = getelementptr i8, ptr %thread, i64 ${THREAD_ACTIVITY}
  %activity = load volatile i32, ptr %field
  ret i32 %activity
}

; The fences keep LLVM from moving work into or out of an activity.
define internal void @set_activity(ptr %thread, i32 %activity) #0 alwaysinline {
  %field = getelementptr i8, ptr %thread, i64 ${THREAD_ACTIVITY}
  fence syncscope("singlethread") seq_cst
  store volatile i32 %activity, ptr %field
  fence syncscope("singlethread") seq_cst
  ret void
}

; Move a thread on to its next phase, and tell those who wait for that.
define internal void @set_phase(ptr %thread, i32 %phase) #0 alwaysinline {
  %field = getelementptr i8, ptr %thread, i64 ${THREAD_PHASE}
  call void @lock()
  store volatile i32 %phase, ptr %field
  call void @wake_all()
  call void @unlock()
  ret void
}

; Whether a thread has reached a phase, after waiting at most so long for that.
define internal i1 @await_phase(ptr %thread, i32 %phase, i32 %milliseconds) #2 {
entry:
  %field = getelementptr i8, ptr %thread, i64 ${THREAD_PHASE}
  call void @lock()
  %before = load volatile i32, ptr %field
  %early = icmp ult i32 %before, %phase
  br i1 %early, label %sleep, label %end
sleep:
  call void @sleep_unlocked(i32 %milliseconds)
  br label %end
end:
  %after = load volatile i32, ptr %field
  call void @unlock()
  %reached = icmp uge i32 %after, %phase
  ret i1 %reached
}
