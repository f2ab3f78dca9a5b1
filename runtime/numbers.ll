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
