; Lists, as chains of packed chunks.
;
;           low addresses                                          high addresses
;           | free slots | 7 | 4 | 1 | 9 | next chunk, next first, count, used, bottom |
;                              ^ first   ^ chunk
;
; A list is the pair (chunk, first). Its elements run from `first` up to the header, and go on with
; the list that the header names. Many lists may start in one chunk. `count` is the number of lists and
; chunks that refer to this one. `used` is the lowest slot that some list may hold, and `bottom` the
; lowest that there is, each as the low half of its address.
; The empty list is (nil, null): a static chunk spares the counts a test, and a null `first` lets
; LLVM see that a tail inside a chunk cannot end the list.
;
; Elements are 32 bits, and the runtime does not care whether they are ints or floats.
; "Takes" means that a function takes over the caller's reference to a list.

@nil = internal global { ptr, ptr, i64, i32, i32 } { ptr @nil, ptr null, i64 ${IMMORTAL}, i32 0, i32 0 }, align 32
@roomy_blocks_left = internal global i64 ${ROOMY_BLOCKS}

; The pair as one value.
define internal %list @pair(ptr %chunk, ptr %first) #0 alwaysinline {
  %half = insertvalue %list poison, ptr %chunk, 0
  %whole = insertvalue %list %half, ptr %first, 1
  ret %list %whole
}

; The bytes from %low up to %high.
define internal i64 @distance(ptr %low, ptr %high) #0 alwaysinline {
  %from = ptrtoint ptr %low to i64
  %to = ptrtoint ptr %high to i64
  %bytes = sub i64 %to, %from
  ret i64 %bytes
}

; The address %bytes below another.
define internal ptr @below(ptr %address, i64 %bytes) #0 alwaysinline {
  %down = sub i64 0, %bytes
  %lower = getelementptr i8, ptr %address, i64 %down
  ret ptr %lower
}

; The list that follows a chunk.
define internal %list @following(ptr %chunk) #0 alwaysinline {
  %next_chunk = load ptr, ptr %chunk
  %field = getelementptr i8, ptr %chunk, i64 ${NEXT_FIRST}
  %next_first = load ptr, ptr %field
  %list = call %list @pair(ptr %next_chunk, ptr %next_first)
  ret %list %list
}

; Make a list follow a chunk. Takes the list.
define internal void @set_following(ptr %chunk, ptr %next_chunk, ptr %next_first) #0 alwaysinline {
  store ptr %next_chunk, ptr %chunk
  %field = getelementptr i8, ptr %chunk, i64 ${NEXT_FIRST}
  store ptr %next_first, ptr %field
  ret void
}

; The low half of an address, which is enough to tell the slots of one chunk apart.
define internal i32 @low_half(ptr %address) #0 alwaysinline {
  %half = ptrtoint ptr %address to i32
  ret i32 %half
}

; The lowest slot of a chunk other than nil, which is where its block starts.
define internal ptr @bottom(ptr %chunk) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${BOTTOM}
  %low = load i32, ptr %field
  %high = call i32 @low_half(ptr %chunk)
  %narrow = sub i32 %high, %low
  %capacity = zext i32 %narrow to i64
  %bottom = call ptr @below(ptr %chunk, i64 %capacity)
  ret ptr %bottom
}

; The bytes that a chunk has for elements.
define internal i64 @capacity(ptr %chunk) #0 alwaysinline {
  %bottom = call ptr @bottom(ptr %chunk)
  %bytes = call i64 @distance(ptr %bottom, ptr %chunk)
  %is_nil = icmp eq ptr %chunk, @nil
  %capacity = select i1 %is_nil, i64 0, i64 %bytes
  ret i64 %capacity
}

; Whether a list's chunk has a slot below its first element.
define internal i1 @has_slot(ptr %chunk, ptr %first) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${BOTTOM}
  %bottom = load i32, ptr %field
  %own = call i32 @low_half(ptr %first)
  %has_slot = icmp ne i32 %own, %bottom
  ret i1 %has_slot
}

; Whether no other list can be using that slot.
define internal i1 @is_lowest(ptr %chunk, ptr %first) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${USED}
  %used = load i32, ptr %field
  %own = call i32 @low_half(ptr %first)
  %lowest = icmp eq i32 %own, %used
  ret i1 %lowest
}

; Mark the slots from %first up as used.
define internal void @use_from(ptr %chunk, ptr %first) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${USED}
  %used = call i32 @low_half(ptr %first)
  store i32 %used, ptr %field
  ret void
}

; Whether a chunk is in a roomy block and ends its list, as that of a short list mostly is.
define internal i1 @is_roomy_end(ptr %chunk) #0 alwaysinline {
entry:
  %header = getelementptr i8, ptr %chunk, i64 ${HEADER}
  %block = call ptr @below(ptr %header, i64 ${ROOMY_BLOCK})
  %is_other = call i1 @has_slot(ptr %chunk, ptr %block)
  br i1 %is_other, label %other, label %roomy, ${UNLIKELY}
roomy:
  %is_last = call i1 @is_last(ptr %chunk)
  ret i1 %is_last
other:
  ret i1 false
}

; Whether no elements follow a chunk.
define internal i1 @is_last(ptr %chunk) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${NEXT_FIRST}
  %next_first = load ptr, ptr %field
  %is_last = icmp eq ptr %next_first, null
  ret i1 %is_last
}

; Whether the caller's is the only reference to a chunk.
define internal i1 @is_exclusive(ptr %chunk) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${COUNT}
  %count = call i64 @load_count(ptr %field)
  %exclusive = icmp eq i64 %count, 1
  ret i1 %exclusive
}

; A chunk in a block of %size, with no elements yet. Takes the list that follows it.
define internal ptr @new_chunk(i64 %size, ptr %next_chunk, ptr %next_first, i32 %site) #0 alwaysinline {
  %block = call ptr @allocate(i64 %size, i32 %site)
  %capacity = sub i64 %size, ${HEADER}
  %chunk = getelementptr i8, ptr %block, i64 %capacity
  call void @set_following(ptr %chunk, ptr %next_chunk, ptr %next_first)
  %count_field = getelementptr i8, ptr %chunk, i64 ${COUNT}
  store i64 1, ptr %count_field
  %bottom_field = getelementptr i8, ptr %chunk, i64 ${BOTTOM}
  %bottom = call i32 @low_half(ptr %block)
  store i32 %bottom, ptr %bottom_field
  ret ptr %chunk
}

; `new_chunk` out of line, with no list to follow yet. A short list gets a roomy block, so that it can
; grow in one piece. Only so many of those are cut, since a deep recursion may hold millions of lists.
define internal preserve_mostcc ptr @any_chunk(i32 %site, i64 %size) #1 {
  %is_short = icmp ult i64 %size, ${ROOMY_BLOCK}
  %is_spare = call i1 @has_spare_block(i64 ${ROOMY_BLOCK})
  %cuts = select i1 %is_spare, i1 false, i1 %is_short
  %cost = zext i1 %cuts to i64
  %left = load i64, ptr @roomy_blocks_left
  %fewer = call i64 @llvm.usub.sat.i64(i64 %left, i64 %cost)
  store i64 %fewer, ptr @roomy_blocks_left
  %is_crowded = icmp ult i64 %left, %cost
  %roomy = call i64 @llvm.umax.i64(i64 %size, i64 ${ROOMY_BLOCK})
  %granted = select i1 %is_crowded, i64 %size, i64 %roomy
  %chunk = call ptr @new_chunk(i64 %granted, ptr poison, ptr poison, i32 %site)
  ret ptr %chunk
}

; The same in front of a list, which it takes.
define internal ptr @chunk_before(i64 %size, ptr %next_chunk, ptr %next_first, i32 %site) #0 alwaysinline {
  %chunk = call preserve_mostcc ptr @any_chunk(i32 %site, i64 %size)
  call void @set_following(ptr %chunk, ptr %next_chunk, ptr %next_first)
  ret ptr %chunk
}

; `chunk_before` for at most a roomy block, where that must be quick.
define internal ptr @short_chunk(i64 %size, ptr %next_chunk, ptr %next_first, i32 %site) #0 alwaysinline {
entry:
  %is_spare = call i1 @has_spare_block(i64 ${ROOMY_BLOCK})
  br i1 %is_spare, label %roomy, label %other, ${LIKELY}
roomy:
  %reused = call ptr @new_chunk(i64 ${ROOMY_BLOCK}, ptr %next_chunk, ptr %next_first, i32 %site)
  ret ptr %reused
other:
  %chunk = call ptr @chunk_before(i64 %size, ptr %next_chunk, ptr %next_first, i32 %site)
  ret ptr %chunk
}

; The size of the block that follows a full chunk.
define internal i64 @doubled_size(ptr %chunk) #0 alwaysinline {
  %capacity = call i64 @capacity(ptr %chunk)
  %size = add i64 %capacity, ${HEADER}
  %twice = shl i64 %size, 1
  %larger = call i64 @llvm.umin.i64(i64 %twice, i64 ${LARGEST_BLOCK})
  ret i64 %larger
}

; Free one chunk. Its reference to the following list passes to the caller.
define internal void @free_chunk(ptr %chunk) #0 alwaysinline {
  %block = call ptr @bottom(ptr %chunk)
  %capacity = call i64 @distance(ptr %block, ptr %chunk)
  %size = add i64 %capacity, ${HEADER}
  call void @deallocate(ptr %block, i64 %size)
  ret void
}

; The same for a roomy one. The next allocation then need not wait to learn which size was freed.
define internal void @free_roomy_chunk(ptr %chunk) #0 alwaysinline {
  %header = getelementptr i8, ptr %chunk, i64 ${HEADER}
  %block = call ptr @below(ptr %header, i64 ${ROOMY_BLOCK})
  call void @deallocate(ptr %block, i64 ${ROOMY_BLOCK})
  ret void
}

; Count one more reference.
define internal void @retain_list(ptr %chunk) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${COUNT}
  call i64 @change_count(ptr %field, i64 1)
  ret void
}

; Count one reference less. True if it was the last.
define internal i1 @drop_reference(ptr %chunk) #0 alwaysinline {
  %field = getelementptr i8, ptr %chunk, i64 ${COUNT}
  %count = call i64 @change_count(ptr %field, i64 -1)
  %last = icmp eq i64 %count, 0
  ret i1 %last
}

; Give up a reference.
define internal void @release_list(ptr %chunk) #0 alwaysinline {
  %last = call i1 @drop_reference(ptr %chunk)
  br i1 %last, label %free, label %end
free:
  call preserve_mostcc void @free_list_chunks(ptr %chunk)
  br label %end
end:
  ret void
}

; Free a chunk, and those after it that nothing else holds.
define internal preserve_mostcc void @free_list_chunks(ptr %chunk) #1 {
entry:
  %is_short = call i1 @is_roomy_end(ptr %chunk)
  br i1 %is_short, label %short, label %chain, ${LIKELY}
short:
  call void @free_roomy_chunk(ptr %chunk)
  ret void
chain:
  call preserve_mostcc void @free_chain(ptr %chunk)
  ret void
}

; The same for any list. A loop, so length is no danger.
define internal preserve_mostcc void @free_chain(ptr %start) #1 {
entry:
  br label %free
free:
  %chunk = phi ptr [ %start, %entry ], [ %next, %free ]
  %next = load ptr, ptr %chunk
  call void @free_chunk(ptr %chunk)
  %last = call i1 @drop_reference(ptr %next)
  br i1 %last, label %free, label %end
end:
  ret void
}

; Fault on the empty list.
define internal void @check_list(ptr %chunk, ptr %first, i32 %site) #0 alwaysinline {
  %has_elements = icmp ne ptr %first, null
  call void @require(i1 %has_elements, i32 ${EMPTY_LIST}, i32 %site)
  ret void
}

; The first element. The count is read for the checking mode alone.
define internal i32 @head(ptr %chunk, ptr %first) #0 alwaysinline {
  call i1 @is_exclusive(ptr %chunk)
  %element = load i32, ptr %first, ${ELEMENT_ACCESS}
  ret i32 %element
}

; The rest of a list, borrowed from it: no count changes.
define internal %list @tail(ptr %chunk, ptr %first) #0 alwaysinline {
  %second = getelementptr inbounds nuw i32, ptr %first, i64 1
  %inside = icmp ne ptr %second, %chunk
  br i1 %inside, label %stay, label %leave, ${LIKELY}
stay:
  %rest = call %list @pair(ptr %chunk, ptr %second)
  ret %list %rest
leave:
  %following = call %list @following(ptr %chunk)
  ret %list %following
}

; The same with no branch, for the lists of a search, which end all the time.
define internal %list @tail_by_selection(ptr %chunk, ptr %first) #0 alwaysinline {
  %second = getelementptr inbounds nuw i32, ptr %first, i64 1
  %inside = icmp ne ptr %second, %chunk
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  %rest_chunk = select i1 %inside, ptr %chunk, ptr %next_chunk, !unpredictable !{}
  %rest_first = select i1 %inside, ptr %second, ptr %next_first, !unpredictable !{}
  %rest = call %list @pair(ptr %rest_chunk, ptr %rest_first)
  ret %list %rest
}

; Whether `tail` would leave the chunk.
define internal i32 @ends_chunk(ptr %chunk, ptr %first) #0 alwaysinline {
  %second = getelementptr inbounds nuw i32, ptr %first, i64 1
  %ends = icmp eq ptr %second, %chunk
  %seldom = call i1 @llvm.expect.with.probability.i1(i1 %ends, i1 false, double 0.9375)
  %wide = zext i1 %seldom to i32
  ret i32 %wide
}

; `tail` where it would not.
define internal %list @near_tail(ptr %chunk, ptr %first) #0 alwaysinline {
  %second = getelementptr inbounds nuw i32, ptr %first, i64 1
  %rest = call %list @pair(ptr %chunk, ptr %second)
  ret %list %rest
}

; The rest of a list. Takes the list, so that a walk frees the chunks behind it.
define internal %list @advance(ptr %chunk, ptr %first) #0 alwaysinline {
  %second = getelementptr inbounds nuw i32, ptr %first, i64 1
  %inside = icmp ne ptr %second, %chunk
  br i1 %inside, label %stay, label %leave, ${LIKELY}
stay:
  %rest = call %list @pair(ptr %chunk, ptr %second)
  ret %list %rest
leave:
  %following = call %list @following(ptr %chunk)
  call preserve_mostcc void @leave_chunk(ptr %chunk)
  ret %list %following
}

; Trade a reference to a chunk for one to the list that follows it.
define internal preserve_mostcc void @leave_chunk(ptr %chunk) #1 {
entry:
  %last = call i1 @drop_reference(ptr %chunk)
  br i1 %last, label %free, label %share
free:
  %is_short = call i1 @is_roomy_end(ptr %chunk)
  br i1 %is_short, label %short, label %share, ${LIKELY}
short:
  call void @free_roomy_chunk(ptr %chunk)
  ret void
share:
  %next = load ptr, ptr %chunk
  call void @retain_list(ptr %next)
  br i1 %last, label %other, label %end
other:
  call preserve_mostcc void @free_chain(ptr %chunk)
  ret void
end:
  ret void
}

; The same elements, in a list that may write the slots below its first. Takes the list.
; Those slots are free if no list has used them, or if there is no other list.
define internal %list @make_room(ptr %chunk, ptr %first, i32 %site) #0 alwaysinline {
entry:
  %has_slot = call i1 @has_slot(ptr %chunk, ptr %first)
  br i1 %has_slot, label %slot, label %grow, ${LIKELY}
slot:
  %exclusive = call i1 @is_exclusive(ptr %chunk)
  br i1 %exclusive, label %ready, label %shared, ${LIKELY}
shared:
  %lowest = call i1 @is_lowest(ptr %chunk, ptr %first)
  br i1 %lowest, label %ready, label %grow
ready:
  %same = call %list @pair(ptr %chunk, ptr %first)
  ret %list %same
grow:
  %grown = call %list @grow(ptr %chunk, ptr %first, i32 %site)
  ret %list %grown
}

; The same in a new chunk.
define internal %list @grow(ptr %chunk, ptr %first, i32 %site) #0 alwaysinline {
entry:
  %empty = icmp eq ptr %first, null
  br i1 %empty, label %start, label %extend
start:
  %new = call preserve_mostcc ptr @first_chunk(i32 %site)
  %started = call %list @pair(ptr %new, ptr %new)
  ret %list %started
extend:
  %grown = call preserve_mostcc %list @start_chunk(ptr %chunk, ptr %first, i32 %site)
  ret %list %grown
}

; `grow` for the empty list. It stands apart from the next one to have few registers to save.
define internal preserve_mostcc ptr @first_chunk(i32 %site) #1 {
  %chunk = call ptr @short_chunk(i64 ${SMALLEST_BLOCK}, ptr @nil, ptr null, i32 %site)
  ret ptr %chunk
}

; `grow` for any other list: twice the size after a full one, and the
; smallest at a fork. A few elements are copied, so that short lists stay in one piece.
define internal preserve_mostcc %list @start_chunk(ptr %chunk, ptr %first, i32 %site) #1 {
entry:
  %bytes = call i64 @distance(ptr %first, ptr %chunk)
  %short = icmp ule i64 %bytes, ${SHORT_RUN}
  br i1 %short, label %copy, label %long
copy:
  %tiny = icmp ult i64 %bytes, ${VECTOR}
  %small = select i1 %tiny, i64 ${SMALLEST_BLOCK}, i64 ${SECOND_BLOCK}
  %copied = call %list @move_short_run(ptr %chunk, i64 %bytes, i64 %small, i32 %site)
  ret %list %copied
long:
  %exclusive = call i1 @is_exclusive(ptr %chunk)
  %has_slot = call i1 @has_slot(ptr %chunk, ptr %first)
  %lowest = call i1 @is_lowest(ptr %chunk, ptr %first)
  %first_to_grow = or i1 %lowest, %exclusive
  %full = select i1 %has_slot, i1 false, i1 %first_to_grow
  br i1 %full, label %double, label %link
double:
  ; Using a slot that is not there makes any later list that grows from here a fork.
  %beyond = getelementptr i32, ptr %first, i64 -1
  call void @use_from(ptr %chunk, ptr %beyond)
  %larger = call i64 @doubled_size(ptr %chunk)
  br label %link
link:
  %size = phi i64 [ ${SMALLEST_BLOCK}, %long ], [ %larger, %double ]
  %new = call ptr @chunk_before(i64 %size, ptr %chunk, ptr %first, i32 %site)
  %linked = call %list @pair(ptr %new, ptr %new)
  ret %list %linked
}

; Move a chunk's last %bytes, at most two vectors, into a new chunk in a block of %size.
; Takes the list.
define internal %list @move_short_run(ptr %chunk, i64 %bytes, i64 %size, i32 %site) #0 alwaysinline {
entry:
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  %new = call ptr @short_chunk(i64 %size, ptr %next_chunk, ptr %next_first, i32 %site)
  ; The second copy repeats the first when one vector is enough.
  %needs_two = icmp ugt i64 %bytes, ${VECTOR}
  %reach = select i1 %needs_two, i64 ${SHORT_RUN}, i64 ${VECTOR}
  call void @copy_vector(ptr %new, ptr %chunk, i64 ${VECTOR})
  call void @copy_vector(ptr %new, ptr %chunk, i64 %reach)
  call preserve_mostcc void @leave_chunk(ptr %chunk)
  %first = call ptr @below(ptr %new, i64 %bytes)
  %moved = call %list @pair(ptr %new, ptr %first)
  ret %list %moved
}

; Copy the vector that starts %depth below one address to as far below another. The two may overlap.
define internal void @copy_vector(ptr %to_top, ptr %from_top, i64 %depth) #0 alwaysinline {
  %from = call ptr @below(ptr %from_top, i64 %depth)
  %to = call ptr @below(ptr %to_top, i64 %depth)
  %lanes = load <${LANES} x i32>, ptr %from, align 4
  store <${LANES} x i32> %lanes, ptr %to, align 4
  ret void
}

; The list with an element in front. Takes the list.
define internal %list @cons(i32 %element, ptr %rest_chunk, ptr %rest_first, i32 %site) #0 alwaysinline {
  %rest = call %list @make_room(ptr %rest_chunk, ptr %rest_first, i32 %site)
  %chunk = extractvalue %list %rest, 0
  %second = extractvalue %list %rest, 1
  %list = call %list @fill_slot(i32 %element, ptr %chunk, ptr %second)
  ret %list %list
}

; Write an element in the slot below a list, which must be free.
define internal %list @fill_slot(i32 %element, ptr %chunk, ptr %second) #0 alwaysinline {
  %first = getelementptr inbounds i32, ptr %second, i64 -1
  store i32 %element, ptr %first, ${ELEMENT_ACCESS}
  %has_elements = icmp ne ptr %first, null
  call void @llvm.assume(i1 %has_elements)
  call void @use_from(ptr %chunk, ptr %first)
  %list = call %list @pair(ptr %chunk, ptr %first)
  ret %list %list
}

; `cons` that borrows the list, until `pop`. No count changes if the slot below is free.
define internal %list @push(i32 %element, ptr %rest_chunk, ptr %rest_first, i32 %site) #0 alwaysinline {
entry:
  %lowest = call i1 @is_lowest(ptr %rest_chunk, ptr %rest_first)
  br i1 %lowest, label %slot, label %fork, ${LIKELY}
slot:
  %has_slot = call i1 @has_slot(ptr %rest_chunk, ptr %rest_first)
  br i1 %has_slot, label %put, label %fork, ${LIKELY}
fork:
  %forked = call preserve_mostcc %list @start_path(ptr %rest_chunk, ptr %rest_first, i32 %site)
  %forked_chunk = extractvalue %list %forked, 0
  %forked_first = extractvalue %list %forked, 1
  br label %put
put:
  %chunk = phi ptr [ %rest_chunk, %slot ], [ %forked_chunk, %fork ]
  %second = phi ptr [ %rest_first, %slot ], [ %forked_first, %fork ]
  %list = call %list @fill_slot(i32 %element, ptr %chunk, ptr %second)
  ret %list %list
}

; `make_room` for a borrowed list that has none.
define internal preserve_mostcc %list @start_path(ptr %chunk, ptr %first, i32 %site) #1 {
  call void @retain_list(ptr %chunk)
  %list = call %list @grow(ptr %chunk, ptr %first, i32 %site)
  ret %list %list
}

; Undo `push`. The lender of the list holds one reference. Any other may be using the slot.
define internal void @pop(ptr %chunk, ptr %rest_chunk, ptr %rest_first) #0 alwaysinline {
entry:
  %in_place = icmp eq ptr %chunk, %rest_chunk
  br i1 %in_place, label %slot, label %forked, ${LIKELY}
slot:
  %exclusive = call i1 @is_exclusive(ptr %rest_chunk)
  br i1 %exclusive, label %free, label %end, ${LIKELY}
free:
  call void @use_from(ptr %rest_chunk, ptr %rest_first)
  br label %end
forked:
  call void @release_list(ptr %chunk)
  br label %end
end:
  ret void
}

; The list with the elements from %data up to %bytes in front. Takes the list.
define internal %list @prepend(ptr %data, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %site) #1 {
entry:
  br label %run
run:
  %left = phi i64 [ %bytes, %entry ], [ %still_left, %run ]
  %so_far_chunk = phi ptr [ %rest_chunk, %entry ], [ %chunk, %run ]
  %so_far_first = phi ptr [ %rest_first, %entry ], [ %first, %run ]
  %roomy = call %list @make_room(ptr %so_far_chunk, ptr %so_far_first, i32 %site)
  %chunk = extractvalue %list %roomy, 0
  %out = extractvalue %list %roomy, 1
  %capacity = call i64 @capacity(ptr %chunk)
  %filled = call i64 @distance(ptr %out, ptr %chunk)
  %room = sub i64 %capacity, %filled
  %taken = call i64 @llvm.umin.i64(i64 %room, i64 %left)
  %still_left = sub i64 %left, %taken
  %source = getelementptr i8, ptr %data, i64 %still_left
  %first = call ptr @below(ptr %out, i64 %taken)
  call preserve_mostcc void @move_elements(ptr %first, ptr %source, i64 %taken)
  call void @use_from(ptr %chunk, ptr %first)
  %done = icmp eq i64 %still_left, 0
  br i1 %done, label %end, label %run
end:
  %list = call %list @pair(ptr %chunk, ptr %first)
  ret %list %list
}

; Copy one or more elements. The target may overlap the source from above, or by one slot from below.
define internal preserve_mostcc void @move_elements(ptr %to, ptr %from, i64 %bytes) #1 {
entry:
  %is_short = icmp ult i64 %bytes, ${VECTOR}
  br i1 %is_short, label %short, label %long

  ; All is read before anything is written. The pieces may overlap one another.
short:
  %is_tiny = icmp ult i64 %bytes, 16
  br i1 %is_tiny, label %tiny, label %halves
tiny:
  %middle = lshr i64 %bytes, 3
  %last = sub i64 %bytes, 4
  %middle_source = getelementptr i32, ptr %from, i64 %middle
  %last_source = getelementptr i8, ptr %from, i64 %last
  %first_element = load i32, ptr %from, ${ELEMENT_ACCESS}
  %middle_element = load i32, ptr %middle_source, ${ELEMENT_ACCESS}
  %last_element = load i32, ptr %last_source, ${ELEMENT_ACCESS}
  %middle_slot = getelementptr i32, ptr %to, i64 %middle
  %last_slot = getelementptr i8, ptr %to, i64 %last
  store i32 %first_element, ptr %to, ${ELEMENT_ACCESS}
  store i32 %middle_element, ptr %middle_slot, ${ELEMENT_ACCESS}
  store i32 %last_element, ptr %last_slot, ${ELEMENT_ACCESS}
  ret void
halves:
  %second = sub i64 %bytes, 16
  %second_source = getelementptr i8, ptr %from, i64 %second
  %first_four = load <4 x i32>, ptr %from, align 4, ${ELEMENT_ACCESS}
  %last_four = load <4 x i32>, ptr %second_source, align 4, ${ELEMENT_ACCESS}
  %second_slots = getelementptr i8, ptr %to, i64 %second
  store <4 x i32> %first_four, ptr %to, align 4, ${ELEMENT_ACCESS}
  store <4 x i32> %last_four, ptr %second_slots, align 4, ${ELEMENT_ACCESS}
  ret void

  ; The loop goes downwards, and reads one vector ahead. The lowest may overlap the one above it.
long:
  %lowest = load <${LANES} x i32>, ptr %from, align 4, ${ELEMENT_ACCESS}
  %top = sub i64 %bytes, ${VECTOR}
  %top_source = getelementptr i8, ptr %from, i64 %top
  %highest = load <${LANES} x i32>, ptr %top_source, align 4, ${ELEMENT_ACCESS}
  br label %vector_test
vector_test:
  %offset = phi i64 [ %top, %long ], [ %lower, %vector ]
  %lanes = phi <${LANES} x i32> [ %highest, %long ], [ %next_lanes, %vector ]
  %slots = getelementptr i8, ptr %to, i64 %offset
  %more = icmp ugt i64 %offset, ${VECTOR}
  br i1 %more, label %vector, label %first_vector
vector:
  %lower = sub i64 %offset, ${VECTOR}
  %lower_source = getelementptr i8, ptr %from, i64 %lower
  %next_lanes = load <${LANES} x i32>, ptr %lower_source, align 4, ${ELEMENT_ACCESS}
  store <${LANES} x i32> %lanes, ptr %slots, align 4, ${ELEMENT_ACCESS}
  br label %vector_test, ${AS_WRITTEN}
first_vector:
  store <${LANES} x i32> %lanes, ptr %slots, align 4, ${ELEMENT_ACCESS}
  store <${LANES} x i32> %lowest, ptr %to, align 4, ${ELEMENT_ACCESS}
  ret void
}

; Copy the elements from %from upwards to the slots from %to downwards.
define internal void @copy_reversed(ptr %from, ptr %to, i64 %bytes) #0 alwaysinline {
entry:
  %in_vectors = and i64 %bytes, -${VECTOR}
  br label %test
test:
  %done = phi i64 [ 0, %entry ], [ %after_vector, %vector ], [ %after_element, %element ]
  %source = getelementptr i8, ptr %from, i64 %done
  %target = call ptr @below(ptr %to, i64 %done)
  %whole_vector = icmp ult i64 %done, %in_vectors
  br i1 %whole_vector, label %vector, label %remainder
vector:
  %lanes = load <${LANES} x i32>, ptr %source, align 4
  %turned = call <${LANES} x i32> @llvm.vector.reverse(<${LANES} x i32> %lanes)
  %slots = getelementptr i8, ptr %target, i64 -${VECTOR}
  store <${LANES} x i32> %turned, ptr %slots, align 4
  %after_vector = add i64 %done, ${VECTOR}
  br label %test
remainder:
  %finished = icmp eq i64 %done, %bytes
  br i1 %finished, label %end, label %element
element:
  %value = load i32, ptr %source
  %slot = getelementptr i32, ptr %target, i64 -1
  store i32 %value, ptr %slot
  %after_element = add i64 %done, 4
  br label %test
end:
  ret void
}
