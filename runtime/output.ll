; Buffered output. A terminal gets each line as it ends.

@cipl.write_error = dso_local global i64 0
; For a replay, the host sets this before the start: how many bytes have been written already.
@cipl.output_to_drop = dso_local global i64 0

@output_file = internal global i64 1
@on_terminal = internal global i1 false
@output = internal global [${BUFFER} x i8] zeroinitializer
@output_used = internal global i64 0
; How many bytes the output limit allows from the start of the buffer on.
@output_allowed = internal global i64 -1
@float_format = private constant [3 x i8] c"%g\00"
@nan_text = private constant [3 x i8] c"nan"

; Empty the buffer into the file. False, with the error kept for the host, if that fails. The
; parameters let it be a thread's work.
define internal i1 @drain_output(ptr %unused, i32 %index) #2 {
entry:
  %file = load i64, ptr @output_file
  %used = load i64, ptr @output_used
  store i64 0, ptr @output_used
  %allowed = load i64, ptr @output_allowed
  %still_allowed = sub i64 %allowed, %used
  store i64 %still_allowed, ptr @output_allowed
  %to_drop = load i64, ptr @cipl.output_to_drop
  %dropped = call i64 @llvm.umin.i64(i64 %to_drop, i64 %used)
  %still_to_drop = sub i64 %to_drop, %dropped
  store i64 %still_to_drop, ptr @cipl.output_to_drop
  br label %test
test:
  %done = phi i64 [ %dropped, %entry ], [ %done_now, %write ]
  %left = sub i64 %used, %done
  %finished = icmp eq i64 %left, 0
  br i1 %finished, label %end, label %write
write:
  %from = getelementptr i8, ptr @output, i64 %done
  %written = call i64 @write_some(i64 %file, ptr %from, i64 %left)
  %done_now = add i64 %done, %written
  %failed = icmp slt i64 %written, 0
  br i1 %failed, label %broken, label %test
broken:
  %error = sub i64 0, %written
  store i64 %error, ptr @cipl.write_error
  ret i1 false
end:
  ret i1 true
}

; Empty the buffer, and stop the program if nobody can take its output.
define internal void @flush() #2 {
  call void @enter_system(i32 ${WRITING})
  %written = call i1 @drain_output(ptr null, i32 0)
  call void @require(i1 %written, i32 0, i32 0)
  call void @leave_system()
  ret void
}

; Follows output that may hold a line end.
define internal void @end_line() #0 alwaysinline {
  %terminal = load i1, ptr @on_terminal
  br i1 %terminal, label %show, label %end, ${UNLIKELY}
show:
  call void @flush()
  br label %end
end:
  ret void
}

; Where the next %bytes of output go.
define internal ptr @reserve_output(i64 %bytes) #0 alwaysinline {
entry:
  %used = load i64, ptr @output_used
  %limit = sub i64 ${BUFFER}, %bytes
  %fits = icmp ule i64 %used, %limit
  br i1 %fits, label %end, label %full, ${LIKELY}
full:
  call void @flush()
  br label %end
end:
  %start = phi i64 [ %used, %entry ], [ 0, %full ]
  %place = getelementptr i8, ptr @output, i64 %start
  ret ptr %place
}

; Count %bytes at a reserved place as written. The fence keeps a halted run from counting them
; before they are there.
define internal void @commit_output(ptr %place, i64 %bytes) #0 alwaysinline {
  %start = call i64 @distance(ptr @output, ptr %place)
  %used = add i64 %start, %bytes
  %allowed = load i64, ptr @output_allowed
  %fits = icmp ule i64 %used, %allowed
  fence syncscope("singlethread") release
  br i1 %fits, label %count, label %cut
cut:
  store i64 %allowed, ptr @output_used
  call void @fault(i32 ${OUTPUT_LIMIT}, i32 0)
  unreachable
count:
  store i64 %used, ptr @output_used
  ret void
}

; Text that fits in the buffer.
define internal void @write_short(ptr %text, i64 %bytes) #0 {
  %place = call ptr @reserve_output(i64 %bytes)
  call void @llvm.memcpy.p0.p0.i64(ptr %place, ptr %text, i64 %bytes, i1 false)
  call void @commit_output(ptr %place, i64 %bytes)
  ret void
}

; A string of any length.
define internal void @write_string(ptr %string) #1 {
entry:
  %length = call i64 @length(ptr %string)
  br label %test
test:
  %done = phi i64 [ 0, %entry ], [ %done_now, %piece ]
  %left = sub i64 %length, %done
  %finished = icmp eq i64 %left, 0
  br i1 %finished, label %end, label %piece
piece:
  %bytes = call i64 @llvm.umin.i64(i64 %left, i64 4096)
  %from = getelementptr i8, ptr %string, i64 %done
  call void @write_short(ptr %from, i64 %bytes)
  %done_now = add i64 %done, %bytes
  br label %test
end:
  call void @end_line()
  ret void
}

; The eight decimal digits of a number below 10^8, a byte each, with the first in the lowest byte.
; It halves the digits three times, dividing all the parts at once by multiplying.
define internal i64 @eight_digits(i64 %number) #0 alwaysinline {
  %high4 = udiv i64 %number, 10000
  %fours = call i64 @split_parts(i64 %number, i64 %high4, i64 10000, i64 32)
  %scaled2 = mul i64 %fours, 10486
  %shifted2 = lshr i64 %scaled2, 20
  %high2 = and i64 %shifted2, u0x0000007F0000007F
  %twos = call i64 @split_parts(i64 %fours, i64 %high2, i64 100, i64 16)
  %scaled1 = mul i64 %twos, 103
  %shifted1 = lshr i64 %scaled1, 10
  %high1 = and i64 %shifted1, u0x000F000F000F000F
  %ones = call i64 @split_parts(i64 %twos, i64 %high1, i64 10, i64 8)
  ret i64 %ones
}

; Each part's quotient, with its remainder %bits above it.
define internal i64 @split_parts(i64 %parts, i64 %quotients, i64 %divisor, i64 %bits) #0 alwaysinline {
  %whole = mul i64 %quotients, %divisor
  %remainders = sub i64 %parts, %whole
  %raised = shl i64 %remainders, %bits
  %split = or i64 %quotients, %raised
  ret i64 %split
}

; An int in decimal: a sign, then one or two digits and the last eight, or else the last eight
; without their leading zeros.
define internal void @write_int(i32 %value) #1 {
entry:
  %place = call ptr @reserve_output(i64 24)
  store i8 45, ptr %place  ; '-', overwritten unless it is needed
  %negative = icmp slt i32 %value, 0
  %sign_bytes = zext i1 %negative to i64
  %absolute = call i32 @llvm.abs.i32(i32 %value, i1 false)
  %magnitude = zext i32 %absolute to i64
  %high = udiv i64 %magnitude, 100000000
  %low = urem i64 %magnitude, 100000000
  %long = icmp ne i64 %high, 0
  %digits = call i64 @eight_digits(i64 %low)
  br i1 %long, label %lead, label %trim
lead:
  %tens = udiv i64 %high, 10
  %both = call i64 @split_parts(i64 %high, i64 %tens, i64 10, i64 8)
  %has_tens = icmp ne i64 %tens, 0
  %leading = select i1 %has_tens, i64 %both, i64 %high
  %leading_characters = or i64 %leading, u0x3030
  %leading_place = getelementptr i8, ptr %place, i64 %sign_bytes
  store i64 %leading_characters, ptr %leading_place, align 1
  %leading_digits = select i1 %has_tens, i64 2, i64 1
  %leading_bytes = add i64 %sign_bytes, %leading_digits
  br label %end
trim:
  %last_counts = or i64 %digits, u0x0100000000000000
  %zero_bits = call i64 @llvm.cttz.i64(i64 %last_counts, i1 true)
  %whole_bytes = and i64 %zero_bits, 56
  br label %end
end:
  %before = phi i64 [ %leading_bytes, %lead ], [ %sign_bytes, %trim ]
  %dropped_bits = phi i64 [ 0, %lead ], [ %whole_bytes, %trim ]
  %characters = or i64 %digits, u0x3030303030303030
  %trimmed = lshr i64 %characters, %dropped_bits
  %low_place = getelementptr i8, ptr %place, i64 %before
  store i64 %trimmed, ptr %low_place, align 1
  %dropped = lshr i64 %dropped_bits, 3
  %kept = sub i64 8, %dropped
  %bytes = add i64 %before, %kept
  call void @commit_output(ptr %place, i64 %bytes)
  ret void
}

; A float as `%g` prints it in the C locale, but NaN never has a sign.
;
; Without an exponent, that is six digits: the number times 10^k, for k from 0 to 9, rounded. The
; product needs at most 24 + 21 bits, so a double holds it exactly and it is rounded only once.
define internal void @write_float(float %value) #1 {
entry:
  %wide = fpext float %value to double
  %magnitude = call double @llvm.fabs.f64(double %wide)
  %not_large = fcmp olt double %magnitude, 999999.5
  %not_small = fcmp oge double %magnitude, 1.0e-4
  %plain = and i1 %not_large, %not_small
  br i1 %plain, label %scale, label %unusual
scale:
  %scaled = phi double [ %magnitude, %entry ], [ %tenfold, %scale ]
  %unit = phi i64 [ 1, %entry ], [ %next_unit, %scale ]
  %tenfold = fmul double %scaled, 10.0
  %next_unit = mul i64 %unit, 10
  %six_digits = fcmp oge double %scaled, 100000.0
  br i1 %six_digits, label %round, label %scale
round:
  ; A double this large has no fraction, so the addition rounds, to even on a tie.
  %shifted = fadd double %scaled, 0x4330000000000000
  %bits = bitcast double %shifted to i64
  %digits = and i64 %bits, u0xFFFFFFFF
  %negative = fcmp olt float %value, 0.0
  call void @write_decimal(i1 %negative, i64 %digits, i64 %unit)
  ret void
unusual:
  %is_nan = fcmp uno float %value, 0.0
  br i1 %is_nan, label %nan, label %library
nan:
  call void @write_short(ptr @nan_text, i64 3)
  ret void
library:
  %place = call ptr @reserve_output(i64 24)
  call void @enter_system(i32 ${HELD})
  %length = call i32 @format_double(ptr %place, i64 24, ptr @float_format, double %wide)
  call void @leave_system()
  %bytes = zext i32 %length to i64
  call void @commit_output(ptr %place, i64 %bytes)
  ret void
}

; The number %digits / %unit, for a power of ten up to 10^9, without trailing zeros.
define internal void @write_decimal(i1 %negative, i64 %digits, i64 %unit) #0 alwaysinline {
entry:
  %sign_place = call ptr @reserve_output(i64 1)
  store i8 45, ptr %sign_place  ; '-'
  %sign_bytes = zext i1 %negative to i64
  call void @commit_output(ptr %sign_place, i64 %sign_bytes)
  %whole = udiv i64 %digits, %unit
  %fraction = urem i64 %digits, %unit
  %narrow = trunc i64 %whole to i32
  call void @write_int(i32 %narrow)
  %is_whole = icmp eq i64 %fraction, 0
  br i1 %is_whole, label %end, label %point
point:
  %place = call ptr @reserve_output(i64 10)
  store i8 46, ptr %place  ; '.'
  br label %digit
digit:
  %rest = phi i64 [ %fraction, %point ], [ %next_rest, %digit ]
  %bytes = phi i64 [ 1, %point ], [ %next_bytes, %digit ]
  %tenfold = mul i64 %rest, 10
  %value = udiv i64 %tenfold, %unit
  %next_rest = urem i64 %tenfold, %unit
  %small = trunc i64 %value to i8
  %character = add i8 %small, 48
  %slot = getelementptr i8, ptr %place, i64 %bytes
  store i8 %character, ptr %slot
  %next_bytes = add i64 %bytes, 1
  %done = icmp eq i64 %next_rest, 0
  br i1 %done, label %commit, label %digit
commit:
  call void @commit_output(ptr %place, i64 %next_bytes)
  br label %end
end:
  ret void
}
