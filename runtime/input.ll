; Buffered input, as words or lines.
;
; Three layers: raw bytes from the file, UTF-8 bytes whatever the byte-order mark says, and the
; current word, which grows to any length. The end of the input is the byte -1.

@cipl.word = dso_local global [${SHOWN_WORD} x i8] zeroinitializer
@cipl.word_length = dso_local global i64 0
; For a replay, the host sets these before the start: what has been read from the file already,
; and 1 if that was all.
@cipl.kept_input = dso_local global ptr null
@cipl.kept_bytes = dso_local global i64 0
@cipl.input_ended = dso_local global i64 0

@input_file = internal global i64 0
@input = internal global [${BUFFER} x i8] zeroinitializer
@input_next = internal global i64 0
@input_end = internal global i64 0
; The same once the input is known to be UTF-8 and nothing is pending, and until then 0.
@plain_end = internal global i64 0
; 0 before the first byte, then 8 for UTF-8, or 16 or 17 for little- or big-endian UTF-16.
@encoding = internal global i32 0
; Bytes that were read ahead, lowest first, above which stands a single set bit.
@pending = internal global i64 1
; A UTF-16 code unit that was read ahead, or -1.
@pending_unit = internal global i32 -1
; The last word or line ended at a CR, so an LF that comes next belongs to that line end.
@after_return = internal global i1 false
@word = internal global ptr null
@word_length = internal global i64 0
@word_capacity = internal global i64 0
@float_characters = private constant [16 x i8] c"+-.0123456789eE\00"

; The next byte of the file.
define internal i32 @raw_byte() #2 {
entry:
  %next = load i64, ptr @input_next
  %end = load i64, ptr @input_end
  %buffered = icmp slt i64 %next, %end
  br i1 %buffered, label %take, label %refill
refill:
  %refilled = call i1 @refill_input()
  br i1 %refilled, label %take, label %ended
take:
  %index = phi i64 [ %next, %entry ], [ 0, %refill ]
  %slot = getelementptr i8, ptr @input, i64 %index
  %byte = load i8, ptr %slot
  %after = add i64 %index, 1
  store i64 %after, ptr @input_next
  %wide = zext i8 %byte to i32
  ret i32 %wide
ended:
  ret i32 -1
}

; Take more of the kept input, or else show pending output and wait for input. False at the end of
; it, and from then on: a terminal would wait for more.
define internal i1 @refill_input() #0 alwaysinline {
entry:
  %kept = load i64, ptr @cipl.kept_bytes
  %live = icmp eq i64 %kept, 0
  br i1 %live, label %test, label %replay
replay:
  %part = call i64 @llvm.umin.i64(i64 %kept, i64 ${BUFFER})
  %from = load ptr, ptr @cipl.kept_input
  call void @llvm.memcpy.p0.p0.i64(ptr @input, ptr %from, i64 %part, i1 false)
  %rest = getelementptr i8, ptr %from, i64 %part
  %left = sub i64 %kept, %part
  store ptr %rest, ptr @cipl.kept_input
  store i64 %left, ptr @cipl.kept_bytes
  br label %filled
test:
  %ended = load i64, ptr @cipl.input_ended
  %open = icmp eq i64 %ended, 0
  br i1 %open, label %read, label %end
read:
  call void @flush()
  %file = load i64, ptr @input_file
  call void @enter_system(i32 ${READING})
  %got = call i64 @read_some(i64 %file, ptr @input, i64 ${BUFFER})
  call void @leave_system()
  %any = icmp sgt i64 %got, 0
  br i1 %any, label %filled, label %end
filled:
  %bytes = phi i64 [ %part, %replay ], [ %got, %read ]
  store i64 0, ptr @input_next
  store i64 %bytes, ptr @input_end
  ret i1 true
end:
  store i64 1, ptr @cipl.input_ended
  ret i1 false
}

; Make a byte the next to be read. Pushing the end of the input does nothing.
define internal void @push_byte(i32 %byte) #2 {
  %pending = load i64, ptr @pending
  %raised = shl i64 %pending, 8
  %wide = zext i32 %byte to i64
  %with_byte = or i64 %raised, %wide
  %ended = icmp slt i32 %byte, 0
  %new = select i1 %ended, i64 %pending, i64 %with_byte
  store i64 %new, ptr @pending
  ret void
}

; Skip a byte-order mark and note what it says. It reads no further than it must.
define internal void @detect_encoding() #0 alwaysinline {
entry:
  store i32 8, ptr @encoding
  %one = call i32 @raw_byte()
  switch i32 %one, label %undo_one [ i32 239, label %second  i32 254, label %second  i32 255, label %second ]
second:
  %two = call i32 @raw_byte()
  %raised = shl i32 %one, 8
  %both = or i32 %raised, %two
  switch i32 %both, label %undo_two [ i32 u0xEFBB, label %third  i32 u0xFFFE, label %little  i32 u0xFEFF, label %big ]
little:
  store i32 16, ptr @encoding
  ret void
big:
  store i32 17, ptr @encoding
  ret void
third:
  %three = call i32 @raw_byte()
  %marked = icmp eq i32 %three, 191
  br i1 %marked, label %end, label %undo_three
undo_three:
  call void @push_byte(i32 %three)
  br label %undo_two
undo_two:
  call void @push_byte(i32 %two)
  br label %undo_one
undo_one:
  call void @push_byte(i32 %one)
  br label %end
end:
  ret void
}

; The next UTF-16 code unit, or -1 at the end, or -2 for half a unit just before the end.
define internal i32 @code_unit() #2 {
entry:
  %pending = load i32, ptr @pending_unit
  store i32 -1, ptr @pending_unit
  %none = icmp slt i32 %pending, 0
  br i1 %none, label %fetch, label %pop
pop:
  ret i32 %pending
fetch:
  %one = call i32 @raw_byte()
  %two = call i32 @raw_byte()
  %encoding = load i32, ptr @encoding
  %big = icmp eq i32 %encoding, 17
  %high = select i1 %big, i32 %one, i32 %two
  %low = select i1 %big, i32 %two, i32 %one
  %raised = shl i32 %high, 8
  %unit = or i32 %raised, %low
  %ended = icmp slt i32 %one, 0
  %incomplete = icmp slt i32 %two, 0
  %ending = select i1 %ended, i32 -1, i32 -2
  %result = select i1 %incomplete, i32 %ending, i32 %unit
  ret i32 %result
}

; Read one UTF-16 character, or U+FFFD for what is none. Give its first UTF-8 byte, and leave the
; others pending.
define internal i32 @transcode() #0 alwaysinline {
entry:
  %unit = call i32 @code_unit()
  %kind = and i32 %unit, -1024
  switch i32 %kind, label %single [ i32 u0xD800, label %pair  i32 u0xDC00, label %malformed ]
single:
  %half = icmp eq i32 %unit, -2
  br i1 %half, label %malformed, label %plain
plain:
  %ascii = icmp slt i32 %unit, 128
  br i1 %ascii, label %end, label %continuation
pair:
  %second = call i32 @code_unit()
  %high = and i32 %unit, 1023
  %low = and i32 %second, 1023
  %raised = shl i32 %high, 10
  %offset = or i32 %raised, %low
  %astral = add i32 %offset, 65536
  %second_kind = and i32 %second, -1024
  %paired = icmp eq i32 %second_kind, u0xDC00
  br i1 %paired, label %continuation, label %unpaired
unpaired:
  store i32 %second, ptr @pending_unit
  br label %malformed
malformed:
  br label %continuation
continuation:
  ; Each six bits that leave make room for one bit less in the first byte.
  %code = phi i32 [ %unit, %plain ], [ %astral, %pair ], [ u0xFFFD, %malformed ], [ %rest, %continuation ]
  %limit = phi i32 [ 32, %plain ], [ 32, %pair ], [ 32, %malformed ], [ %next_limit, %continuation ]
  %bits = and i32 %code, 63
  %byte = or i32 %bits, 128
  call void @push_byte(i32 %byte)
  %rest = lshr i32 %code, 6
  %next_limit = lshr i32 %limit, 1
  %fits = icmp ult i32 %rest, %limit
  br i1 %fits, label %lead, label %continuation
lead:
  %span = shl i32 %limit, 1
  %marker = sub i32 256, %span
  %lead_byte = or i32 %marker, %rest
  ret i32 %lead_byte
end:
  ret i32 %unit
}

; The next byte of the input as UTF-8.
define internal i32 @next_byte() #0 alwaysinline {
  %next = load i64, ptr @input_next
  %end = load i64, ptr @plain_end
  %plain = icmp slt i64 %next, %end
  br i1 %plain, label %take, label %decode, ${LIKELY}
take:
  %slot = getelementptr i8, ptr @input, i64 %next
  %byte = load i8, ptr %slot
  %after = add i64 %next, 1
  store i64 %after, ptr @input_next
  %wide = zext i8 %byte to i32
  ret i32 %wide
decode:
  %decoded = call i32 @decode_byte()
  ret i32 %decoded
}

; `next_byte` in every other case.
define internal i32 @decode_byte() #2 {
entry:
  br label %test
test:
  %pending = load i64, ptr @pending
  %encoding = load i32, ptr @encoding
  %none = icmp eq i64 %pending, 1
  br i1 %none, label %fetch, label %pop
pop:
  %rest = lshr i64 %pending, 8
  store i64 %rest, ptr @pending
  %narrow = trunc i64 %pending to i32
  %popped = and i32 %narrow, 255
  ret i32 %popped
fetch:
  switch i32 %encoding, label %utf16 [ i32 8, label %utf8  i32 0, label %detect ]
detect:
  call void @detect_encoding()
  br label %test
utf8:
  %raw = call i32 @raw_byte()
  %end = load i64, ptr @input_end
  store i64 %end, ptr @plain_end
  ret i32 %raw
utf16:
  %transcoded = call i32 @transcode()
  ret i32 %transcoded
}

; White space, and the Ctrl-Z that ends a DOS file.
define internal i1 @is_separator(i32 %byte) #0 alwaysinline {
  %from_tab = sub i32 %byte, 9
  %control = icmp ult i32 %from_tab, 5
  %space = icmp eq i32 %byte, 32
  %dos_end = icmp eq i32 %byte, 26
  %blank = or i1 %control, %space
  %separator = or i1 %blank, %dos_end
  ret i1 %separator
}

; Make room for a longer word.
define internal void @grow_word(i32 %site) #2 {
  %old = load ptr, ptr @word
  %length = load i64, ptr @word_length
  %twice = shl i64 %length, 1
  %capacity = add i64 %twice, 256
  %new = call ptr @acquire_region(i64 %capacity, i32 %site)
  call void @llvm.memcpy.p0.p0.i64(ptr %new, ptr %old, i64 %length, i1 false)
  store ptr %new, ptr @word
  store i64 %capacity, ptr @word_capacity
  %first = icmp eq ptr %old, null
  br i1 %first, label %end, label %release
release:
  call void @release_region(ptr %old)
  br label %end
end:
  ret void
}

; Read the next word, or the next line without its line end, into `word`, and end it with a zero.
; False if the input ended first.
define internal i1 @scan(i1 %whole_line, i32 %site) #1 {
entry:
  store i64 0, ptr @word_length
  %by_words = xor i1 %whole_line, true
  br label %next
next:
  %length = load i64, ptr @word_length
  %capacity = load i64, ptr @word_capacity
  %fits = icmp ult i64 %length, %capacity
  br i1 %fits, label %read, label %grow
grow:
  call void @grow_word(i32 %site)
  br label %read
read:
  %word = load ptr, ptr @word
  %slot = getelementptr i8, ptr %word, i64 %length
  %byte = call i32 @next_byte()
  %started = icmp ne i64 %length, 0
  %after_return = load i1, ptr @after_return
  %is_return = icmp eq i32 %byte, 13
  store i1 %is_return, ptr @after_return
  switch i32 %byte, label %other [ i32 -1, label %input_ended  i32 10, label %line_feed  i32 13, label %line_ended ]
line_feed:
  br i1 %after_return, label %next, label %line_ended
input_ended:
  call void @require(i1 %started, i32 ${END_OF_INPUT}, i32 %site)
  br label %end
line_ended:
  br i1 %whole_line, label %end, label %between_words
other:
  %separator = call i1 @is_separator(i32 %byte)
  %separates = and i1 %separator, %by_words
  br i1 %separates, label %between_words, label %keep
between_words:
  br i1 %started, label %end, label %next
keep:
  %narrow = trunc i32 %byte to i8
  store i8 %narrow, ptr %slot
  %longer = add i64 %length, 1
  store i64 %longer, ptr @word_length
  br label %next
end:
  store i8 0, ptr %slot
  %separated = icmp ne i32 %byte, -1
  ret i1 %separated
}

; Fault on bad input, keeping its start for the message. A comma has a message of its own.
define internal void @reject(ptr %text, i64 %length, i32 %fault, i32 %site) #2 noreturn {
  %shown = call i64 @llvm.umin.i64(i64 %length, i64 ${SHOWN_WORD})
  call void @llvm.memcpy.p0.p0.i64(ptr @cipl.word, ptr %text, i64 %shown, i1 false)
  store i64 %shown, ptr @cipl.word_length
  %comma = call ptr @memchr(ptr %text, i32 44, i64 %length)
  %has_comma = icmp ne ptr %comma, null
  %reason = select i1 %has_comma, i32 ${COMMA_IN_NUMBER}, i32 %fault
  call void @fault(i32 %reason, i32 %site)
  unreachable
}

; The int that a text wholly is.
define internal i32 @parse_int(ptr %text, i64 %length, i64 %lowest, i64 %highest, i32 %site) #0 alwaysinline {
entry:
  %sign = load i8, ptr %text
  %minus = icmp eq i8 %sign, 45
  %plus = icmp eq i8 %sign, 43
  %signed = or i1 %minus, %plus
  %start = zext i1 %signed to i64
  %has_digits = icmp ult i64 %start, %length
  br i1 %has_digits, label %digit, label %malformed
digit:
  %index = phi i64 [ %start, %entry ], [ %next, %add ]
  %so_far = phi i64 [ 0, %entry ], [ %magnitude, %add ]
  %slot = getelementptr i8, ptr %text, i64 %index
  %character = load i8, ptr %slot
  %narrow = sub i8 %character, 48
  %is_digit = icmp ult i8 %narrow, 10
  br i1 %is_digit, label %add, label %malformed
add:
  %value = zext i8 %narrow to i64
  %tens = mul i64 %so_far, 10
  %sum = add i64 %tens, %value
  %magnitude = call i64 @llvm.umin.i64(i64 %sum, i64 u0x100000000)
  %next = add i64 %index, 1
  %done = icmp eq i64 %next, %length
  br i1 %done, label %judge, label %digit
judge:
  %negated = sub i64 0, %magnitude
  %number = select i1 %minus, i64 %negated, i64 %magnitude
  %too_low = icmp slt i64 %number, %lowest
  %too_high = icmp sgt i64 %number, %highest
  %outside = or i1 %too_low, %too_high
  br i1 %outside, label %out_of_range, label %end
malformed:
  call void @reject(ptr %text, i64 %length, i32 ${NOT_AN_INT}, i32 %site)
  unreachable
out_of_range:
  call void @reject(ptr %text, i64 %length, i32 ${INPUT_OUT_OF_RANGE}, i32 %site)
  unreachable
end:
  %result = trunc i64 %number to i32
  ret i32 %result
}

; The next word as an int.
define internal i32 @read_int(i32 %site) #1 {
  call i1 @scan(i1 false, i32 %site)
  %word = load ptr, ptr @word
  %length = load i64, ptr @word_length
  %value = call i32 @parse_int(ptr %word, i64 %length, i64 -2147483648, i64 2147483647, i32 %site)
  ret i32 %value
}

; The next word as a float. `strtod` alone would also take "inf", "nan" and hexadecimal.
define internal float @read_float(i32 %site) #1 {
entry:
  %stop_field = alloca ptr
  call i1 @scan(i1 false, i32 %site)
  %word = load ptr, ptr @word
  %length = load i64, ptr @word_length
  %allowed = call i64 @strspn(ptr %word, ptr @float_characters)
  call void @enter_system(i32 ${HELD})
  %wide = call double @parse_double(ptr %word, ptr %stop_field)
  call void @leave_system()
  %stop = load ptr, ptr %stop_field
  %parsed = call i64 @distance(ptr %word, ptr %stop)
  %understood = call i64 @llvm.umin.i64(i64 %allowed, i64 %parsed)
  %whole = icmp eq i64 %understood, %length
  br i1 %whole, label %judge, label %malformed
judge:
  %value = fptrunc double %wide to float
  %magnitude = call float @llvm.fabs.f32(float %value)
  %infinite = fcmp oeq float %magnitude, 0x7FF0000000000000
  br i1 %infinite, label %out_of_range, label %end
malformed:
  call void @reject(ptr %word, i64 %length, i32 ${NOT_A_FLOAT}, i32 %site)
  unreachable
out_of_range:
  call void @reject(ptr %word, i64 %length, i32 ${INPUT_OUT_OF_RANGE}, i32 %site)
  unreachable
end:
  ret float %value
}

; The next word as a string.
define internal ptr @read_string(i32 %site) #1 {
  call i1 @scan(i1 false, i32 %site)
  %word = load ptr, ptr @word
  %length = load i64, ptr @word_length
  %string = call ptr @new_string(ptr %word, i64 %length, i32 %site)
  ret ptr %string
}

; The next line, without its line end, or without the Ctrl-Z that ends a DOS file.
define internal ptr @read_line_string(i32 %site) #1 {
entry:
  %has_line_end = call i1 @scan(i1 true, i32 %site)
  %line = load ptr, ptr @word
  %line_length = load i64, ptr @word_length
  br i1 %has_line_end, label %end, label %test
test:
  %length = phi i64 [ %line_length, %entry ], [ %shorter, %look ]
  %something = icmp ne i64 %length, 0
  call void @require(i1 %something, i32 ${END_OF_INPUT}, i32 %site)
  br label %look
look:
  %shorter = sub i64 %length, 1
  %slot = getelementptr i8, ptr %line, i64 %shorter
  %last = load i8, ptr %slot
  %dos_end = icmp eq i8 %last, 26
  br i1 %dos_end, label %test, label %end
end:
  %kept = phi i64 [ %line_length, %entry ], [ %length, %look ]
  %string = call ptr @new_string(ptr %line, i64 %kept, i32 %site)
  ret ptr %string
}

; The next line as an int, with any separators around it.
define internal i32 @read_line_int(i32 %lowest, i32 %highest, i32 %site) #1 {
entry:
  call i1 @scan(i1 true, i32 %site)
  %line = load ptr, ptr @word
  %line_length = load i64, ptr @word_length
  br label %test
test:
  %text = phi ptr [ %line, %entry ], [ %second, %front ], [ %text, %back ]
  %length = phi i64 [ %line_length, %entry ], [ %shorter, %front ], [ %shorter, %back ]
  %shorter = sub i64 %length, 1
  %empty = icmp eq i64 %length, 0
  br i1 %empty, label %parse, label %front
front:
  %second = getelementptr i8, ptr %text, i64 1
  %first = load i8, ptr %text
  %wide_first = zext i8 %first to i32
  %leading = call i1 @is_separator(i32 %wide_first)
  br i1 %leading, label %test, label %back
back:
  %last_slot = getelementptr i8, ptr %text, i64 %shorter
  %last = load i8, ptr %last_slot
  %wide_last = zext i8 %last to i32
  %trailing = call i1 @is_separator(i32 %wide_last)
  br i1 %trailing, label %test, label %parse
parse:
  %wide_lowest = sext i32 %lowest to i64
  %wide_highest = sext i32 %highest to i64
  %value = call i32 @parse_int(ptr %text, i64 %length, i64 %wide_lowest, i64 %wide_highest, i32 %site)
  ret i32 %value
}
