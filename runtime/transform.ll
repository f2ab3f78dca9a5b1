; Map and filter over whole lists. The compiler writes one kernel for each:
;
;     ptr kernel(ptr top, i64 bytes, ptr out)
;
; It takes the elements below `top` a vector at a time, downwards, puts the results below `out`, and
; returns the new `out`. It may read and write up to a whole number of narrow vectors, which is
; always inside the chunk. Its functions have no effects, so order is free: going from the last element to
; the first, results are simply put in front of those so far, and every chunk is filled tightly.

@faulty_element = internal global i32 0
@has_faulty_element = internal global i1 false

; Takes the list. A short list is one call of the kernel, in place if nothing else holds it.
define internal %list @transform(ptr %chunk, ptr %first, ptr %kernel, i32 %site) #1 {
entry:
  %empty = icmp eq ptr %first, null
  br i1 %empty, label %nothing, label %some
nothing:
  ret %list { ptr @nil, ptr null }
some:
  %is_short = call i1 @is_roomy_end(ptr %chunk)
  br i1 %is_short, label %short, label %long
short:
  %bytes = call i64 @distance(ptr %first, ptr %chunk)
  %exclusive = call i1 @is_exclusive(ptr %chunk)
  br i1 %exclusive, label %run, label %fork
fork:
  %needed = add i64 %bytes, ${HEADER}
  %size = call i64 @block_size(i64 %needed)
  %new = call ptr @short_chunk(i64 %size, ptr @nil, ptr null, i32 %site)
  call i1 @drop_reference(ptr %chunk)
  br label %run
run:
  %home = phi ptr [ %chunk, %short ], [ %new, %fork ]
  %out = call ptr %kernel(ptr %chunk, i64 %bytes, ptr %home)
  call void @use_from(ptr %home, ptr %out)
  %result = call %list @trim(ptr %home, ptr %out)
  ret %list %result
long:
  %chained = call %list @transform_chunks(ptr %chunk, ptr %first, ptr %kernel, i32 %site)
  ret %list %chained
}

; The same for any list. Chunks that nothing else holds are overwritten with the result, or freed.
define internal %list @transform_chunks(ptr %start_chunk, ptr %start_first, ptr %kernel, i32 %site) #1 {
entry:
  br label %descend

  ; Go to the end, turning each link around to find the way back. From the first shared chunk on,
  ; all belong to other lists too.
descend:
  %chunk = phi ptr [ %start_chunk, %entry ], [ %next_chunk, %turn ]
  %first = phi ptr [ %start_first, %entry ], [ %next_first, %turn ]
  %last = phi ptr [ null, %entry ], [ %chunk, %turn ]
  %shared = phi ptr [ null, %entry ], [ %shared_now, %turn ]
  %total = phi i64 [ 0, %entry ], [ %total_now, %turn ]
  %at_end = icmp eq ptr %first, null
  br i1 %at_end, label %bottom, label %turn
turn:
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  store ptr %last, ptr %chunk
  %bytes = call i64 @distance(ptr %first, ptr %chunk)
  %total_now = add i64 %total, %bytes
  %exclusive = call i1 @is_exclusive(ptr %chunk)
  %if_shared = select i1 %exclusive, ptr null, ptr %chunk
  %none_yet = icmp eq ptr %shared, null
  %shared_now = select i1 %none_yet, ptr %if_shared, ptr %shared
  br label %descend
bottom:
  %all_ours = icmp eq ptr %shared, null
  br label %ascend

  ; Go back, restoring the links.
ascend:
  %source = phi ptr [ %last, %bottom ], [ %earlier, %next_source ]
  %later = phi ptr [ @nil, %bottom ], [ %source, %next_source ]
  %ours = phi i1 [ %all_ours, %bottom ], [ %ours_next, %next_source ]
  %waiting = phi i64 [ %total, %bottom ], [ %waiting_now, %next_source ]
  %result_chunk = phi ptr [ @nil, %bottom ], [ %out_chunk, %next_source ]
  %result_first = phi ptr [ null, %bottom ], [ %out_now, %next_source ]
  %at_start = icmp eq ptr %source, null
  br i1 %at_start, label %end, label %restore
restore:
  %earlier = load ptr, ptr %source
  store ptr %later, ptr %source
  %is_start = icmp eq ptr %earlier, null
  br i1 %is_start, label %begin, label %find_first
find_first:
  %field = getelementptr i8, ptr %earlier, i64 ${NEXT_FIRST}
  %linked_first = load ptr, ptr %field
  br label %begin
begin:
  %source_first = phi ptr [ %start_first, %restore ], [ %linked_first, %find_first ]
  br label %round

  ; Each round runs the kernel on as much as is sure to fit in the result's first chunk.
round:
  %top = phi ptr [ %source, %begin ], [ %top_now, %run ]
  %left = phi i64 [ %waiting, %begin ], [ %waiting_now, %run ]
  %so_far_chunk = phi ptr [ %result_chunk, %begin ], [ %out_chunk, %run ]
  %so_far_first = phi ptr [ %result_first, %begin ], [ %out_now, %run ]
  %old_room = call i64 @vector_room(ptr %so_far_chunk, ptr %so_far_first)
  %full = icmp eq i64 %old_room, 0
  br i1 %full, label %extend, label %run
extend:
  ; Chunks grow from the list's end, so that few results, or a short tail of many, hold little.
  %last_capacity = call i64 @capacity(ptr %so_far_chunk)
  %last_size = add i64 %last_capacity, ${HEADER}
  %grown = shl i64 %last_size, 2
  %worthwhile = call i64 @llvm.umax.i64(i64 %grown, i64 256)
  %largest = call i64 @llvm.umin.i64(i64 %worthwhile, i64 ${LARGEST_BLOCK})
  %own_capacity = call i64 @capacity(ptr %source)
  %is_modest = icmp ult i64 %own_capacity, %largest
  %reusable = and i1 %ours, %is_modest
  br i1 %reusable, label %overwrite, label %allocate
overwrite:
  ; Results never outnumber the elements read, so they stay above those still to be read.
  call void @set_following(ptr %source, ptr %so_far_chunk, ptr %so_far_first)
  br label %run
allocate:
  %needed = add i64 %left, ${HEADER}
  %bounded = call i64 @llvm.umin.i64(i64 %needed, i64 %largest)
  %size = call i64 @block_size(i64 %bounded)
  %new = call ptr @new_chunk(i64 %size, ptr %so_far_chunk, ptr %so_far_first, i32 %site)
  br label %run
run:
  %out_chunk = phi ptr [ %so_far_chunk, %round ], [ %source, %overwrite ], [ %new, %allocate ]
  %out = phi ptr [ %so_far_first, %round ], [ %source, %overwrite ], [ %new, %allocate ]
  %room = call i64 @vector_room(ptr %out_chunk, ptr %out)
  %unread = call i64 @distance(ptr %source_first, ptr %top)
  %taken = call i64 @llvm.umin.i64(i64 %room, i64 %unread)
  %out_now = call ptr %kernel(ptr %top, i64 %taken, ptr %out)
  call void @use_from(ptr %out_chunk, ptr %out_now)
  %top_now = call ptr @below(ptr %top, i64 %taken)
  %waiting_now = sub i64 %left, %taken
  %more = icmp ne i64 %taken, %unread
  br i1 %more, label %round, label %read

read:
  %spare = icmp ne ptr %source, %out_chunk
  %garbage = and i1 %ours, %spare
  br i1 %garbage, label %free, label %keep
free:
  call void @free_chunk(ptr %source)
  br label %next_source
keep:
  %is_border = icmp eq ptr %source, %shared
  br i1 %is_border, label %border, label %next_source
border:
  call i1 @drop_reference(ptr %source)
  br label %next_source
next_source:
  %ours_next = phi i1 [ true, %free ], [ %ours, %keep ], [ true, %border ]
  br label %ascend

end:
  %result = call %list @trim(ptr %result_chunk, ptr %result_first)
  ret %list %result
}

; The free bytes below %first, in whole vectors. The empty list has none.
define internal i64 @vector_room(ptr %chunk, ptr %first) #0 alwaysinline {
  %capacity = call i64 @capacity(ptr %chunk)
  %filled = call i64 @distance(ptr %first, ptr %chunk)
  %room = call i64 @llvm.usub.sat.i64(i64 %capacity, i64 %filled)
  %whole = and i64 %room, -${VECTOR}
  ret i64 %whole
}

; A filter may leave its first chunk empty. Takes the list.
define internal %list @trim(ptr %chunk, ptr %first) #0 alwaysinline {
entry:
  %empty = icmp eq ptr %first, %chunk
  br i1 %empty, label %drop, label %keep
drop:
  %following = call %list @following(ptr %chunk)
  call preserve_mostcc void @leave_chunk(ptr %chunk)
  ret %list %following
keep:
  %same = call %list @pair(ptr %chunk, ptr %first)
  ret %list %same
}

; Remember the first element of a vector on which a function faults, if a bit is set for any.
; Kernels go backwards, so the one remembered last is the list's first, and running the functions
; on it gives the right fault.
define internal void @note_fault(i32 %bits, ptr %vector) #0 alwaysinline {
entry:
  %none = icmp eq i32 %bits, 0
  br i1 %none, label %end, label %note
note:
  %lane = call i32 @llvm.cttz(i32 %bits, i1 true)
  %slot = getelementptr i32, ptr %vector, i32 %lane
  %element = load i32, ptr %slot
  store i32 %element, ptr @faulty_element
  store i1 true, ptr @has_faulty_element
  br label %end
end:
  ret void
}
