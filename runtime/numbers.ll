; Arithmetic that LLVM leaves undefined just where the contract defines it.

; `sdiv` and `srem` are undefined for a zero divisor and for -2147483648 / -1, so test first.
define internal void @check_division(i32 %dividend, i32 %divisor, i32 %site) #0 alwaysinline {
entry:
  %shifted = add i32 %divisor, 1
  %ordinary = icmp ugt i32 %shifted, 1
  br i1 %ordinary, label %fine, label %suspect, ${LIKELY}
suspect:
  %not_zero = icmp ne i32 %divisor, 0
  call void @require(i1 %not_zero, i32 ${DIVISION_BY_ZERO}, i32 %site)
  %fits = icmp ne i32 %dividend, -2147483648
  call void @require(i1 %fits, i32 ${DIVISION_OVERFLOW}, i32 %site)
  br label %fine
fine:
  ret void
}

; `fptosi` gives poison for NaN and out of range, where the contract gives -2147483648.
define internal i32 @float_to_int(float %value) #0 alwaysinline {
  %magnitude = call float @llvm.fabs.f32(float %value)
  %fits = fcmp olt float %magnitude, 2147483648.0
  %truncated = fptosi float %value to i32
  %result = select i1 %fits, i32 %truncated, i32 -2147483648
  ret i32 %result
}

; `float_to_int` in each lane.
define internal <8 x i32> @float_to_int.lanes(<8 x float> %value) #0 alwaysinline {
  %magnitude = call <8 x float> @llvm.fabs.v8f32(<8 x float> %value)
  %fits = fcmp olt <8 x float> %magnitude, splat (float 2147483648.0)
  %truncated = fptosi <8 x float> %value to <8 x i32>
  %result = select <8 x i1> %fits, <8 x i32> %truncated, <8 x i32> splat (i32 -2147483648)
  ret <8 x i32> %result
}

; The lanes in which a division faults.
define internal <8 x i1> @division_faults.lanes(<8 x i32> %dividend, <8 x i32> %divisor) #0 alwaysinline {
  %by_zero = icmp eq <8 x i32> %divisor, zeroinitializer
  %by_minus_one = icmp eq <8 x i32> %divisor, splat (i32 -1)
  %lowest = icmp eq <8 x i32> %dividend, splat (i32 -2147483648)
  %overflows = and <8 x i1> %by_minus_one, %lowest
  %faults = or <8 x i1> %by_zero, %overflows
  ret <8 x i1> %faults
}

; No CPU divides vectors of ints, but doubles can do it exactly. Multiply by a reciprocal that is
; 2^-40 too large: that outweighs rounding (2^-52), so a whole quotient is not truncated to the one
; below, and is less than any other quotient lacks to be whole (2^-31 of itself). A divisor that is
; fixed during a loop then costs one division in all. A lane that faults gives any value.
define internal <8 x i32> @divide.lanes(<8 x i32> %dividend, <8 x i32> %divisor) #0 alwaysinline {
  %x = sitofp <8 x i32> %dividend to <8 x double>
  %y = sitofp <8 x i32> %divisor to <8 x double>
  %reciprocal = fdiv <8 x double> splat (double 0x3FF0000000001000), %y
  %product = fmul <8 x double> %x, %reciprocal
  %truncated = fptosi <8 x double> %product to <8 x i32>
  %quotient = freeze <8 x i32> %truncated
  ret <8 x i32> %quotient
}
