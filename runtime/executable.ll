; The host of a program that stands alone: what jit.py does in Python.
;
; The compiler supplies `fault_formats`, one for each fault, and `site_texts`, which holds for each
; site the text before the message, the text after it, and the start of a call's row. Every format
; takes the same arguments. It also supplies `shown_calls`, and `cipl.map` for calls.ll.

declare ptr @signal(i32, ptr)
declare i32 @dprintf(i32, ptr, ...)
declare ptr @strerror(i32)
declare i64 @strlen(ptr)

@own_turn = internal global i32 0
@received_signal = internal global i32 0
@write_error_format = private constant [36 x i8] c"error: cannot write the output: %s\0A\00"
@two_texts_format = private constant [5 x i8] c"%s%s\00"
@row_end_format = private constant [4 x i8] c"%s\0A\00"
@leading_digits_format = private constant [6 x i8] c"%s%ld\00"
@later_digits_format = private constant [7 x i8] c",%03ld\00"
@comma_text = private constant [3 x i8] c", \00"
@times_text = private constant [7 x i8] c" times\00"
@more_calls_text = private constant [13 x i8] c" more calls\0A\00"

; Ctrl-C or SIGTERM.
define internal void @note_signal(i32 %signal) #2 {
  store volatile i32 %signal, ptr @received_signal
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

; A text, and a number with commas between its thousands.
define internal void @report_number(ptr %text, i64 %number) #2 {
entry:
  %small = icmp ult i64 %number, 1000
  br i1 %small, label %leading, label %later
leading:
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @leading_digits_format, ptr %text, i64 %number)
  ret void
later:
  %thousands = udiv i64 %number, 1000
  %rest = urem i64 %number, 1000
  call void @report_number(ptr %text, i64 %thousands)
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @later_digits_format, i64 %rest)
  ret void
}

; The row of one counter of the map. A plain call that stands %alone needs none.
define internal void @report_call(ptr %start, i64 %counter, i1 %alone) #2 {
entry:
  %times = call i64 @map_field(ptr @cipl.map, i64 %counter, i64 0)
  %offset = call i64 @map_field(ptr @cipl.map, i64 %counter, i64 2)
  %before = getelementptr i8, ptr @cipl.map, i64 %offset
  %length = call i64 @strlen(ptr %before)
  %zero = getelementptr i8, ptr %before, i64 %length
  %after = getelementptr i8, ptr %zero, i64 1
  %remark = load i8, ptr %after
  %unremarkable = icmp eq i8 %remark, 0
  %once = icmp eq i64 %times, 1
  %plain = and i1 %once, %unremarkable
  %needless = and i1 %plain, %alone
  br i1 %needless, label %end, label %name
name:
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @two_texts_format, ptr %start, ptr %before)
  br i1 %once, label %close, label %count
count:
  call void @report_number(ptr @comma_text, i64 %times)
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @times_text)
  br label %close
close:
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @row_end_format, ptr %after)
  br label %end
end:
  ret void
}

; The calls that unwinding has found. Of too many, one row stands for those in the middle.
define internal void @report_calls(ptr %start) #2 {
entry:
  %shown = load i64, ptr @shown_calls
  %half = lshr i64 %shown, 1
  br label %measure
measure:
  %rows = phi i64 [ 0, %entry ], [ %more_rows, %measure ]
  %measured = phi i64 [ 0, %entry ], [ %unmeasured, %measure ]
  %unmeasured = call i64 @map_field(ptr @cipl.map, i64 %measured, i64 1)
  %more_rows = add i64 %rows, 1
  %all = icmp eq i64 %unmeasured, 0
  br i1 %all, label %test, label %measure
test:
  %row = phi i64 [ 0, %measure ], [ %next_row, %show ], [ %next_row, %skip ], [ %next_row, %sum_up ]
  %previous = phi i64 [ 0, %measure ], [ %counter, %show ], [ %counter, %skip ], [ %counter, %sum_up ]
  %skipped = phi i64 [ 0, %measure ], [ 0, %show ], [ %now_skipped, %skip ], [ 0, %sum_up ]
  %counter = call i64 @map_field(ptr @cipl.map, i64 %previous, i64 1)
  %next_row = add i64 %row, 1
  %left = sub i64 %rows, %row
  %done = icmp eq i64 %left, 0
  br i1 %done, label %end, label %choose
choose:
  %too_many = icmp ugt i64 %rows, %shown
  %past_start = icmp uge i64 %row, %half
  %before_end = icmp uge i64 %left, %half
  %middle = and i1 %past_start, %before_end
  %hidden = and i1 %middle, %too_many
  br i1 %hidden, label %skip, label %show
show:
  %alone = icmp eq i64 %rows, 1
  call void @report_call(ptr %start, i64 %counter, i1 %alone)
  br label %test
skip:
  %times = call i64 @map_field(ptr @cipl.map, i64 %counter, i64 0)
  %now_skipped = add i64 %skipped, %times
  %last_hidden = icmp eq i64 %left, %half
  br i1 %last_hidden, label %sum_up, label %test
sum_up:
  call void @report_number(ptr %start, i64 %now_skipped)
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr @more_calls_text)
  br label %test
end:
  ret void
}

; Run the program with half of the machine's or the container's memory, up to the usual bound.
define dso_local i32 @main() #2 {
entry:
  %pages_name = load i32, ptr @_SC_PHYS_PAGES
  %page_bytes_name = load i32, ptr @_SC_PAGESIZE
  %pages = call i64 @sysconf(i32 %pages_name)
  %page_bytes = call i64 @sysconf(i32 %page_bytes_name)
  %machine = mul i64 %pages, %page_bytes
  call void @read_cgroups()
  %granted = load i64, ptr @memory_granted
  %wide_cores = load i64, ptr @cores_granted
  %cores = trunc i64 %wide_cores to i32
  %available = call i64 @llvm.umin.i64(i64 %machine, i64 %granted)
  %half = lshr i64 %available, 1
  %memory = call i64 @llvm.umin.i64(i64 %half, i64 ${DEFAULT_MEMORY})
  call ptr @signal(i32 2, ptr @note_signal)  ; SIGINT
  call ptr @signal(i32 15, ptr @note_signal)  ; SIGTERM
  call void @cipl.start(i64 0, i64 1, i64 %memory, i64 -1, i32 %cores, ptr @own_turn)
  %started = load i64, ptr @cipl.started
  %refused = icmp eq i64 %started, 0
  br i1 %refused, label %report, label %wait
wait:
  %answer = call i32 @cipl.wait(i32 ${TICK_MILLISECONDS})
  %ended = icmp ne i32 %answer, 0
  br i1 %ended, label %finish, label %listen
listen:
  %signal = load volatile i32, ptr @received_signal
  %undisturbed = icmp eq i32 %signal, 0
  br i1 %undisturbed, label %wait, label %stop
stop:
  call void @cipl.finish()
  %signalled = add i32 %signal, 128
  ret i32 %signalled
finish:
  call ptr @signal(i32 2, ptr null)  ; SIG_DFL, in case nobody reads the message below
  call ptr @signal(i32 15, ptr null)
  call void @cipl.unwind(ptr @cipl.map)
  call void @cipl.finish()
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
  %before_slot = getelementptr [3 x ptr], ptr @site_texts, i64 %site, i64 0
  %after_slot = getelementptr [3 x ptr], ptr @site_texts, i64 %site, i64 1
  %row_slot = getelementptr [3 x ptr], ptr @site_texts, i64 %site, i64 2
  %before = load ptr, ptr %before_slot
  %after = load ptr, ptr %after_slot
  %length = load i64, ptr @cipl.word_length
  %shown = trunc i64 %length to i32
  %index = load i64, ptr @cipl.index
  %size = load i64, ptr @cipl.size
  call i32 (i32, ptr, ...) @dprintf(i32 2, ptr %format, ptr %before, ptr %after, i32 %shown, ptr @cipl.word, i64 %index, i64 %size)
  %row_start = load ptr, ptr %row_slot
  call void @report_calls(ptr %row_start)
  ret i32 ${FAULT_STATUS}
end:
  %status = load i64, ptr @cipl.status
  %narrow = trunc i64 %status to i32
  ret i32 %narrow
}
