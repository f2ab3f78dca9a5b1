; The host of a program that stands alone: what `native.jit` does in Python.
;
; The compiler supplies `fault_formats`, one for each fault, and `site_texts`, which holds for each
; site the text before the message and the text after it. Every format takes the same arguments.

@interrupted = internal global i32 0
@write_error_format = private constant [36 x i8] c"error: cannot write the output: %s\0A\00"

; Nobody has taken the output in time.
define internal void @give_up(i32 %signal) #2 {
  call void @_exit(i32 130)
  unreachable
}

; Ctrl-C.
define internal void @interrupt(i32 %signal) #2 {
  store volatile i32 1, ptr @interrupted
  call ptr @signal(i32 14, ptr @give_up)  ; SIGALRM
  call i32 @alarm(i32 1)
  call void @cipl.cancel()
  ret void
}

; Bad input is repeated in the message, but its control characters are not.
define internal void @tame_word() #0 alwaysinline {
entry:
  br label %byte
byte:
  %index = phi i64 [ 0, %entry ], [ %next, %byte ]
  %slot = getelementptr i8, ptr @cipl.word, i64 %index
  %character = load i8, ptr %slot
  %control = icmp ult i8 %character, 32
  %tame = select i1 %control, i8 63, i8 %character
  store i8 %tame, ptr %slot
  %next = add i64 %index, 1
  %done = icmp eq i64 %next, ${SHOWN_WORD}
  br i1 %done, label %end, label %byte
end:
  ret void
}

; Run the program with half of the machine's memory, up to the usual bound.
define dso_local i32 @main() #2 {
entry:
  %pages = call i64 @sysconf(i32 85)  ; _SC_PHYS_PAGES
  %page_bytes = call i64 @sysconf(i32 30)  ; _SC_PAGESIZE
  %machine = mul i64 %pages, %page_bytes
  %half = lshr i64 %machine, 1
  %memory = call i64 @llvm.umin.i64(i64 %half, i64 ${DEFAULT_MEMORY})
  %stack = lshr i64 %memory, 1
  %started = call i32 @cipl.start(i32 0, i32 1, i32 -1, i64 %memory, i64 %stack)
  %refused = icmp eq i32 %started, 0
  br i1 %refused, label %report, label %wait
wait:
  call ptr @signal(i32 2, ptr @interrupt)  ; SIGINT
  call void @cipl.finish()
  %interrupted = load volatile i32, ptr @interrupted
  %undisturbed = icmp eq i32 %interrupted, 0
  br i1 %undisturbed, label %check_output, label %stopped
stopped:
  ret i32 130
check_output:
  %write_error = load i64, ptr @cipl.write_error
  %written = icmp eq i64 %write_error, 0
  br i1 %written, label %check_fault, label %unwritten
unwritten:
  %error = trunc i64 %write_error to i32
  %reason = call ptr @strerror(i32 %error)
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @write_error_format, ptr %reason)
  ret i32 ${FAULT_STATUS}
check_fault:
  %recorded = load i64, ptr @cipl.fault
  %clean = icmp eq i64 %recorded, 0
  br i1 %clean, label %end, label %report
report:
  %fault = phi i64 [ ${OUT_OF_MEMORY}, %entry ], [ %recorded, %check_fault ]
  call void @tame_word()
  %format_slot = getelementptr ptr, ptr @fault_formats, i64 %fault
  %format = load ptr, ptr %format_slot
  %site = load i64, ptr @cipl.site
  %before_slot = getelementptr [2 x ptr], ptr @site_texts, i64 %site, i64 0
  %after_slot = getelementptr [2 x ptr], ptr @site_texts, i64 %site, i64 1
  %before = load ptr, ptr %before_slot
  %after = load ptr, ptr %after_slot
  %length = load i64, ptr @cipl.word_length
  %shown = trunc i64 %length to i32
  %index = load i64, ptr @cipl.index
  %size = load i64, ptr @cipl.size
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr %format, ptr %before, ptr %after, i32 %shown, ptr @cipl.word, i64 %index, i64 %size)
  ret i32 ${FAULT_STATUS}
end:
  %status = load i64, ptr @cipl.status
  %narrow = trunc i64 %status to i32
  ret i32 %narrow
}
