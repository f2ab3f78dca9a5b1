; What the kernels of walks need, and the loops that only skip elements.

; The elements of a list that lie in its first chunk.
define internal i32 @run_length(ptr %chunk, ptr %first) #0 alwaysinline {
  %bytes = call i64 @distance(ptr %first, ptr %chunk)
  %narrow = trunc i64 %bytes to i32
  %elements = lshr i32 %narrow, 2
  ret i32 %elements
}

; Whether one of a list's first two chunks has enough elements for a kernel to pay. The first alone
; would not do, since a long list often starts with a few elements that were put in front of it.
; The weights keep what a kernel's call costs, such as saving registers, off the path of short lists.
define internal i32 @is_long(ptr %chunk, ptr %first) #0 alwaysinline {
entry:
  %empty = icmp eq ptr %first, null
  br i1 %empty, label %no, label %own
own:
  %run = call i32 @run_length(ptr %chunk, ptr %first)
  %long = icmp uge i32 %run, ${LONG_RUN}
  br i1 %long, label %yes, label %link, ${UNLIKELY}
link:
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  %alone = icmp eq ptr %next_first, null
  br i1 %alone, label %no, label %next, ${LIKELY}
next:
  %next_run = call i32 @run_length(ptr %next_chunk, ptr %next_first)
  %next_long = icmp uge i32 %next_run, ${LONG_RUN}
  br i1 %next_long, label %yes, label %no
yes:
  ret i32 1
no:
  ret i32 0
}

; The length of a list, or %most if that is less.
define internal i32 @reach(ptr %start_chunk, ptr %start_first, i32 %most) #1 {
entry:
  br label %test
test:
  %chunk = phi ptr [ %start_chunk, %entry ], [ %next_chunk, %count ]
  %first = phi ptr [ %start_first, %entry ], [ %next_first, %count ]
  %length = phi i32 [ 0, %entry ], [ %longer, %count ]
  %empty = icmp eq ptr %first, null
  br i1 %empty, label %end, label %count
count:
  %run = call i32 @run_length(ptr %chunk, ptr %first)
  %longer = add i32 %length, %run
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  %enough = icmp uge i32 %longer, %most
  br i1 %enough, label %end, label %test
end:
  %reached = phi i32 [ %length, %test ], [ %most, %count ]
  ret i32 %reached
}

; A list without its first %count elements, borrowed from it. It has more than that.
define internal %list @skip(ptr %start_chunk, ptr %start_first, i32 %count) #0 alwaysinline {
entry:
  br label %test
test:
  %chunk = phi ptr [ %start_chunk, %entry ], [ %next_chunk, %leave ]
  %first = phi ptr [ %start_first, %entry ], [ %next_first, %leave ]
  %left = phi i32 [ %count, %entry ], [ %fewer, %leave ]
  %run = call i32 @run_length(ptr %chunk, ptr %first)
  %inside = icmp ult i32 %left, %run
  br i1 %inside, label %end, label %leave
leave:
  %fewer = sub i32 %left, %run
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  br label %test
end:
  %later = getelementptr i32, ptr %first, i32 %left
  %rest = call %list @pair(ptr %chunk, ptr %later)
  ret %list %rest
}

; A search that ends within a few elements is faster without its kernel. So each straight one keeps
; a score: the iterations that its kernel has done, less a price for each time that it has stopped.
; While that is negative the kernel is left out, and each such search pays back one point.
define internal i1 @is_worth_trying(ptr %score) #0 alwaysinline {
entry:
  %points = load i64, ptr %score
  %is_worth = icmp sge i64 %points, 0
  br i1 %is_worth, label %end, label %pay
pay:
  %more_points = add i64 %points, 1
  store i64 %more_points, ptr %score
  br label %end
end:
  ret i1 %is_worth
}

; After a kernel has done %done iterations, and has stopped unless there are %more.
define internal void @add_to_score(ptr %score, i32 %done, i32 %more) #0 alwaysinline {
  %points = load i64, ptr %score
  %has_stopped = icmp eq i32 %more, 0
  %price = select i1 %has_stopped, i64 ${STOP_PRICE}, i64 0
  %gain = zext i32 %done to i64
  %change = sub i64 %gain, %price
  %sum = add i64 %points, %change
  store i64 %sum, ptr %score
  ret void
}

; How many elements a kernel may visit in a list's first chunk: at most %most, and never the last
; of the list. The count is read for the checking mode alone.
define internal i32 @stretch(ptr %chunk, ptr %first, i32 %most) #0 alwaysinline {
  call i1 @is_exclusive(ptr %chunk)
  %run = call i32 @run_length(ptr %chunk, ptr %first)
  %following = call %list @following(ptr %chunk)
  %next_first = extractvalue %list %following, 1
  %is_last = icmp eq ptr %next_first, null
  %spared = zext i1 %is_last to i32
  %allowed = sub i32 %run, %spared
  %count = call i32 @llvm.umin(i32 %allowed, i32 %most)
  ret i32 %count
}

; Copy the elements that a kernel may visit, at most %most, to a column. Gives their number.
define internal i32 @gather(ptr %start_chunk, ptr %start_first, ptr %column, i32 %most) #1 {
entry:
  br label %copy
copy:
  %chunk = phi ptr [ %start_chunk, %entry ], [ %next_chunk, %copy ]
  %first = phi ptr [ %start_first, %entry ], [ %next_first, %copy ]
  %done = phi i32 [ 0, %entry ], [ %done_now, %copy ]
  %left = sub i32 %most, %done
  %count = call i32 @stretch(ptr %chunk, ptr %first, i32 %left)
  %place = getelementptr i32, ptr %column, i32 %done
  %wide = zext i32 %count to i64
  %bytes = shl i64 %wide, 2
  call void @llvm.memcpy.p0.p0.i64(ptr %place, ptr %first, i64 %bytes, i1 false)
  %done_now = add i32 %done, %count
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  %run = call i32 @run_length(ptr %chunk, ptr %first)
  %emptied = icmp eq i32 %count, %run
  br i1 %emptied, label %copy, label %end
end:
  ret i32 %done_now
}

; Put one or more elements in front of a list, the one at %from first. Takes the list.
define internal %list @cons_each(ptr %from, ptr %to, ptr %start_chunk, ptr %start_first, i32 %site) #1 {
entry:
  br label %put
put:
  %place = phi ptr [ %from, %entry ], [ %next, %put ]
  %so_far_chunk = phi ptr [ %start_chunk, %entry ], [ %chunk, %put ]
  %so_far_first = phi ptr [ %start_first, %entry ], [ %first, %put ]
  %roomy = call %list @make_room(ptr %so_far_chunk, ptr %so_far_first, i32 %site)
  %chunk = extractvalue %list %roomy, 0
  %out = extractvalue %list %roomy, 1
  %capacity = call i64 @capacity(ptr %chunk)
  %filled = call i64 @distance(ptr %out, ptr %chunk)
  %room = sub i64 %capacity, %filled
  %waiting = call i64 @distance(ptr %place, ptr %to)
  %bytes = call i64 @llvm.umin.i64(i64 %room, i64 %waiting)
  call void @copy_reversed(ptr %place, ptr %out, i64 %bytes)
  %first = call ptr @below(ptr %out, i64 %bytes)
  call void @use_from(ptr %chunk, ptr %first)
  %next = getelementptr i8, ptr %place, i64 %bytes
  %done = icmp eq ptr %next, %to
  br i1 %done, label %end, label %put
end:
  %list = call %list @pair(ptr %chunk, ptr %first)
  ret %list %list
}

; Add floats to a sum, or multiply a product by them, one by one.
define internal float @fold_in_order(float %start, ptr %from, ptr %to, i1 %multiplies) #0 alwaysinline {
entry:
  br label %test
test:
  %place = phi ptr [ %from, %entry ], [ %next, %fold ]
  %so_far = phi float [ %start, %entry ], [ %folded, %fold ]
  %done = icmp eq ptr %place, %to
  br i1 %done, label %end, label %fold
fold:
  %term = load float, ptr %place
  %sum = fadd float %so_far, %term
  %product = fmul float %so_far, %term
  %folded = select i1 %multiplies, float %product, float %sum
  %next = getelementptr float, ptr %place, i64 1
  br label %test, ${AS_WRITTEN}
end:
  ret float %so_far
}
