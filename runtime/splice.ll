; The first elements of one list, perhaps one more element, and then another list.
;
; That is what inserting, removing, replacing and joining come to. Chunks that nothing else holds
; are changed in place, as in Reinking, Xie, de Moura and Leijen, "Perceus" (2021). Shared chunks
; are copied. Every function here takes both lists, and %extra is the bytes of %element, 0 or 4.

; The first %count elements of a list, then the element if there is one, and then the rest.
define internal %list @splice(ptr %chunk, ptr %first, i32 %count, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site) #0 alwaysinline {
entry:
  %none = icmp eq i32 %count, 0
  br i1 %none, label %nothing, label %some
nothing:
  call void @release_list(ptr %chunk)
  %rest = call %list @with_element(i32 %element, i64 %extra, ptr %rest_chunk, ptr %rest_first, i32 %site)
  ret %list %rest
some:
  %elements = zext i32 %count to i64
  %bytes = shl i64 %elements, 2
  %list = call %list @splice_bytes(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  ret %list %list
}

; `splice` that only borrows the two lists, as a search does. Where each has at most a vector of
; elements, they are copied at once. The copies read below the elements, but that memory is there.
define internal %list @splice_copy(ptr %chunk, ptr %first, i32 %count, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site) #0 alwaysinline {
entry:
  %none = icmp eq i32 %count, 0
  br i1 %none, label %nothing, label %some
nothing:
  call void @retain_list(ptr %rest_chunk)
  %rest = call %list @with_element(i32 %element, i64 %extra, ptr %rest_chunk, ptr %rest_first, i32 %site)
  ret %list %rest
some:
  %elements = zext i32 %count to i64
  %bytes = shl i64 %elements, 2
  %is_short = call i1 @is_one_vector(ptr %chunk, ptr %first)
  br i1 %is_short, label %short, label %other, ${LIKELY}
short:
  %is_end = icmp eq ptr %rest_first, null
  br i1 %is_end, label %find, label %measure
measure:
  %rest_run = call i64 @distance(ptr %rest_first, ptr %rest_chunk)
  %is_rest_short = call i1 @is_one_vector(ptr %rest_chunk, ptr %rest_first)
  br i1 %is_rest_short, label %find, label %other, ${LIKELY}
find:
  %run = phi i64 [ 0, %short ], [ %rest_run, %measure ]
  %source = phi ptr [ %chunk, %short ], [ %rest_chunk, %measure ]
  %is_spare = call i1 @has_spare_block(i64 ${ROOMY_BLOCK})
  br i1 %is_spare, label %copy, label %other, ${LIKELY}
copy:
  %new = call ptr @new_chunk(i64 ${ROOMY_BLOCK}, ptr @nil, ptr null, i32 %site)
  call void @copy_vector(ptr %new, ptr %source, i64 ${VECTOR})
  %after = add i64 %run, %extra
  %new_top = call ptr @below(ptr %new, i64 %after)
  %top = getelementptr i8, ptr %first, i64 %bytes
  call void @copy_vector(ptr %new_top, ptr %top, i64 ${VECTOR})
  %new_first = call ptr @below(ptr %new_top, i64 %bytes)
  call void @put_element(ptr %new_first, i64 %bytes, i32 %element, i64 %extra)
  call void @use_from(ptr %new, ptr %new_first)
  %copied = call %list @pair(ptr %new, ptr %new_first)
  ret %list %copied
other:
  %list = call preserve_mostcc %list @splice_borrowed(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  ret %list %list
}

; `splice_bytes` that borrows the lists. It saves the registers, so that a search need not spill its own.
define internal preserve_mostcc %list @splice_borrowed(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site) #1 {
  call void @retain_list(ptr %chunk)
  call void @retain_list(ptr %rest_chunk)
  %list = call %list @splice_bytes(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  ret %list %list
}

; Whether a list that has elements is one chunk with at most a vector of them.
define internal i1 @is_one_vector(ptr %chunk, ptr %first) #0 alwaysinline {
entry:
  %run = call i64 @distance(ptr %first, ptr %chunk)
  %is_short = icmp ule i64 %run, ${VECTOR}
  br i1 %is_short, label %short, label %long, ${LIKELY}
short:
  %is_last = call i1 @is_last(ptr %chunk)
  ret i1 %is_last
long:
  ret i1 false
}

; For %bytes of elements. One or two are put back by `cons` sooner than a better way can be chosen.
define internal %list @splice_bytes(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site) #0 alwaysinline {
entry:
  %is_few = icmp ule i64 %bytes, 8
  br i1 %is_few, label %few, label %many
few:
  %consed = call %list @splice_few(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  ret %list %consed
many:
  %list = call %list @splice_run(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  ret %list %list
}

; For one element or two. The list goes first, since the rest may then be alone in its chunk.
define internal %list @splice_few(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site) #1 {
entry:
  %head = call i32 @head(ptr %chunk, ptr %first)
  %has_second = icmp ugt i64 %bytes, 4
  %tail = call %list @tail(ptr %chunk, ptr %first)
  %tail_first = extractvalue %list %tail, 1
  %last_slot = select i1 %has_second, ptr %tail_first, ptr %first
  %last = load i32, ptr %last_slot, ${ELEMENT_ACCESS}
  call void @release_list(ptr %chunk)
  %rest = call %list @pair(ptr %rest_chunk, ptr %rest_first)
  %has_element = icmp ne i64 %extra, 0
  %ending = call %list @cons_if(i1 %has_element, i32 %element, %list %rest, i32 %site)
  %longer = call %list @cons_if(i1 %has_second, i32 %last, %list %ending, i32 %site)
  %list = call %list @cons_if(i1 true, i32 %head, %list %longer, i32 %site)
  ret %list %list
}

; The list, with the element in front if it is wanted.
define internal %list @cons_if(i1 %is_wanted, i32 %element, %list %rest, i32 %site) #0 alwaysinline {
entry:
  br i1 %is_wanted, label %longer, label %same
same:
  ret %list %rest
longer:
  %chunk = extractvalue %list %rest, 0
  %first = extractvalue %list %rest, 1
  %list = call %list @cons(i32 %element, ptr %chunk, ptr %first, i32 %site)
  ret %list %list
}

; For elements that mostly lie in the list's first chunk.
define internal %list @splice_run(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site) #1 {
entry:
  %own_run = call i64 @distance(ptr %first, ptr %chunk)
  %is_one_run = icmp ule i64 %bytes, %own_run
  br i1 %is_one_run, label %look, label %other, ${LIKELY}
other:
  %spliced = call %list @splice_chunks(ptr %chunk, ptr %first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  ret %list %spliced

  ; The chunk is ours if its only references are the two that we have taken.
look:
  %top = getelementptr i8, ptr %first, i64 %bytes
  %needed = add i64 %bytes, %extra
  %is_inside = icmp eq ptr %rest_chunk, %chunk
  %is_end = icmp eq ptr %rest_first, null
  %count_field = getelementptr i8, ptr %chunk, i64 ${COUNT}
  %references = call i64 @load_count(ptr %count_field)
  %taken = select i1 %is_inside, i64 2, i64 1
  %is_above = icmp uge ptr %rest_first, %top
  %is_ours = icmp eq i64 %references, %taken
  br i1 %is_ours, label %place, label %copy

  ; The elements may stay if the rest lies above them, or needs no link that is not there already.
place:
  %following = call %list @following(ptr %chunk)
  %next_first = extractvalue %list %following, 1
  %is_next = icmp eq ptr %rest_first, %next_first
  %is_linked = or i1 %is_end, %is_next
  %follows = select i1 %is_inside, i1 %is_above, i1 %is_linked
  %end = select i1 %is_inside, ptr %rest_first, ptr %chunk
  %shifted = call ptr @below(ptr %end, i64 %needed)
  %filled = call i64 @distance(ptr %shifted, ptr %chunk)
  %fits = call i1 @fits_closely(ptr %chunk, ptr %shifted, i64 %filled)
  %stays = and i1 %follows, %fits
  br i1 %stays, label %in_place, label %leave
in_place:
  call void @put_run(ptr %chunk, ptr %shifted, ptr %first, i64 %bytes, i32 %element, i64 %extra)
  br i1 %is_inside, label %unite, label %relink
unite:
  store i64 1, ptr %count_field
  %united = call %list @pair(ptr %chunk, ptr %shifted)
  ret %list %united
relink:
  call void @replace_following(ptr %chunk, ptr %rest_chunk, ptr %rest_first)
  %relinked = call %list @pair(ptr %chunk, ptr %shifted)
  ret %list %relinked

  ; The link is of no more use, and its reference would make a rest in the next chunk look shared.
leave:
  br i1 %is_inside, label %copy, label %unlink
unlink:
  call void @replace_following(ptr %chunk, ptr @nil, ptr null)
  br label %copy

  ; They go below the rest if it has room. If not, all moves to one new chunk, unless the rest's
  ; run is longer and so would cost more than the program asked for. Our own chunk just grows.
copy:
  %distance = call i64 @distance(ptr %rest_first, ptr %rest_chunk)
  %run = select i1 %is_end, i64 0, i64 %distance
  %total = add i64 %run, %needed
  %is_free = call i1 @has_room(ptr %rest_chunk, ptr %rest_first, i64 %total)
  br i1 %is_free, label %put, label %weigh
weigh:
  %affordable = call i64 @llvm.umax.i64(i64 %bytes, i64 ${SHORT_RUN})
  %is_cheap = icmp ule i64 %run, %affordable
  %is_own_end = and i1 %is_inside, %is_above
  %grows = and i1 %is_ours, %is_own_end
  %is_worth = or i1 %is_cheap, %grows
  %with_header = add i64 %total, ${HEADER}
  %is_possible = icmp ule i64 %with_header, ${LARGEST_BLOCK}
  %moves = and i1 %is_worth, %is_possible
  br i1 %moves, label %move, label %too_large, ${LIKELY}
move:
  %moved = call %list @move_run(ptr %rest_chunk, i64 %run, i64 %with_header, i32 %site)
  %moved_chunk = extractvalue %list %moved, 0
  br label %put
put:
  %home = phi ptr [ %rest_chunk, %copy ], [ %moved_chunk, %move ], [ %small, %fork ]
  %depth = phi i64 [ %total, %copy ], [ %total, %move ], [ %needed, %fork ]
  %start = call ptr @below(ptr %home, i64 %depth)
  call void @put_run(ptr %home, ptr %start, ptr %first, i64 %bytes, i32 %element, i64 %extra)
  call void @release_list(ptr %chunk)
  %copied = call %list @pair(ptr %home, ptr %start)
  ret %list %copied

  ; Our own chunk can grow no more, so some of its front goes to a new one, as in a B-tree.
too_large:
  br i1 %grows, label %split, label %examine
split:
  %parted = call %list @split_run(ptr %chunk, ptr %first, i64 %bytes, i32 %site)
  %front_chunk = extractvalue %list %parted, 0
  %front_first = extractvalue %list %parted, 1
  %again = call %list @splice_run(ptr %front_chunk, ptr %front_first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  ret %list %again

  ; A few elements before a rest that may not grow need only the smallest chunk.
examine:
  %is_free_below = call i1 @may_grow(ptr %rest_chunk, ptr %rest_first)
  %is_tiny = icmp ule i64 %needed, ${VECTOR}
  %forks = select i1 %is_free_below, i1 false, i1 %is_tiny
  br i1 %forks, label %fork, label %apart
fork:
  %small = call ptr @short_chunk(i64 ${SMALLEST_BLOCK}, ptr %rest_chunk, ptr %rest_first, i32 %site)
  br label %put

  ; A large chunk of ours is linked to the rest as it is.
apart:
  %tail = call %list @with_element(i32 %element, i64 %extra, ptr %rest_chunk, ptr %rest_first, i32 %site)
  %tail_chunk = extractvalue %list %tail, 0
  %tail_first = extractvalue %list %tail, 1
  %is_exclusive = call i1 @is_exclusive(ptr %chunk)
  %is_whole = icmp eq ptr %top, %chunk
  %twice = shl i64 %bytes, 1
  %is_large = icmp uge i64 %twice, ${LARGEST_BLOCK}
  %is_whole_and_large = and i1 %is_whole, %is_large
  %links = and i1 %is_exclusive, %is_whole_and_large
  br i1 %links, label %link, label %spread
link:
  call void @replace_following(ptr %chunk, ptr %tail_chunk, ptr %tail_first)
  %linked = call %list @pair(ptr %chunk, ptr %first)
  ret %list %linked
spread:
  %longer = call %list @prepend(ptr %first, i64 %bytes, ptr %tail_chunk, ptr %tail_first, i32 %site)
  call void @release_list(ptr %chunk)
  ret %list %longer
}

; `splice_run` for the elements of several chunks. All chunks before the last are kept as they are,
; up to the first that is shared. But a few are copied in front of another list of several chunks,
; or joining many lists would leave free slots after each.
define internal %list @splice_chunks(ptr %start_chunk, ptr %start_first, i64 %bytes, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site) #1 {
entry:
  %is_apart = call i1 @is_exclusive(ptr %rest_chunk)
  %is_one_chunk = call i1 @is_last(ptr %rest_chunk)
  %half = lshr i64 %bytes, 1
  %is_long = icmp uge i64 %half, ${LARGEST_BLOCK}
  %is_worth = or i1 %is_one_chunk, %is_long
  %is_packed = select i1 %is_apart, i1 %is_worth, i1 true
  %fits = call i1 @fits_closely(ptr %start_chunk, ptr %start_first, i64 %bytes)
  %may_keep = and i1 %is_packed, %fits
  br label %test
test:
  %chunk = phi ptr [ %start_chunk, %entry ], [ %next_chunk, %keep ], [ %next_chunk, %copy ]
  %first = phi ptr [ %start_first, %entry ], [ %next_first, %keep ], [ %next_first, %copy ]
  %left = phi i64 [ %bytes, %entry ], [ %fewer, %keep ], [ %fewer, %copy ]
  %kept = phi ptr [ null, %entry ], [ %chunk, %keep ], [ %kept, %copy ]
  %open = phi %list [ { ptr @nil, ptr @nil }, %entry ], [ %open, %keep ], [ %appended, %copy ]
  %open_chunk = extractvalue %list %open, 0
  %out = extractvalue %list %open, 1
  %run = call i64 @distance(ptr %first, ptr %chunk)
  %is_last = icmp ule i64 %left, %run
  br i1 %is_last, label %last, label %pass
pass:
  %fewer = sub i64 %left, %run
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  %is_exclusive = call i1 @is_exclusive(ptr %chunk)
  %keeps = and i1 %is_exclusive, %may_keep
  br i1 %keeps, label %keep, label %copy
keep:
  br label %test
copy:
  ; After a shared chunk, the reference that we get makes the next one shared too.
  %appended = call %list @append_each(ptr %first, ptr %chunk, ptr %open_chunk, ptr %out, i32 %site)
  call preserve_mostcc void @leave_chunk(ptr %chunk)
  br label %test
last:
  %end = call %list @splice_run(ptr %chunk, ptr %first, i64 %left, ptr %rest_chunk, ptr %rest_first, i32 %element, i64 %extra, i32 %site)
  %end_chunk = extractvalue %list %end, 0
  %end_first = extractvalue %list %end, 1
  %closed = call %list @close_list(ptr %open_chunk, ptr %out, ptr %end_chunk, ptr %end_first, i32 %site)
  %has_kept = icmp ne ptr %kept, null
  br i1 %has_kept, label %link, label %new
link:
  store %list %closed, ptr %kept
  %same = call %list @pair(ptr %start_chunk, ptr %start_first)
  ret %list %same
new:
  ret %list %closed
}

; The same list, with at most %most bytes from the front of its chunk in a chunk of their own.
define internal %list @split_run(ptr %chunk, ptr %first, i64 %most, i32 %site) #0 alwaysinline {
  %eighth = lshr i64 ${LARGEST_BLOCK}, 3
  %least = add i64 %most, ${HEADER}
  %modest = call i64 @llvm.umin.i64(i64 %least, i64 %eighth)
  %size = call i64 @block_size(i64 %modest)
  %capacity = sub i64 %size, ${HEADER}
  %bytes = call i64 @llvm.umin.i64(i64 %most, i64 %capacity)
  %next_first = getelementptr i8, ptr %first, i64 %bytes
  %new = call ptr @chunk_before(i64 %size, ptr %chunk, ptr %next_first, i32 %site)
  %new_first = call ptr @below(ptr %new, i64 %bytes)
  call void @use_from(ptr %new, ptr %new_first)
  call preserve_mostcc void @move_elements(ptr %new_first, ptr %first, i64 %bytes)
  %list = call %list @pair(ptr %new, ptr %new_first)
  ret %list %list
}

; The list with the element in front, if there is one.
define internal %list @with_element(i32 %element, i64 %extra, ptr %chunk, ptr %first, i32 %site) #0 alwaysinline {
entry:
  %none = icmp eq i64 %extra, 0
  br i1 %none, label %same, label %longer
same:
  %list = call %list @pair(ptr %chunk, ptr %first)
  ret %list %list
longer:
  %consed = call %list @cons(i32 %element, ptr %chunk, ptr %first, i32 %site) noinline
  ret %list %consed
}

; Make a list start at %to in a chunk, with the %bytes at %from and then the element.
define internal void @put_run(ptr %chunk, ptr %to, ptr %from, i64 %bytes, i32 %element, i64 %extra) #0 alwaysinline {
entry:
  call void @use_from(ptr %chunk, ptr %to)
  %is_there = icmp eq ptr %to, %from
  br i1 %is_there, label %moved, label %move
move:
  call preserve_mostcc void @move_elements(ptr %to, ptr %from, i64 %bytes)
  br label %moved
moved:
  call void @put_element(ptr %to, i64 %bytes, i32 %element, i64 %extra)
  ret void
}

; Write the element, if there is one, %bytes after the start of a list.
define internal void @put_element(ptr %first, i64 %bytes, i32 %element, i64 %extra) #0 alwaysinline {
entry:
  %none = icmp eq i64 %extra, 0
  br i1 %none, label %end, label %one
one:
  %slot = getelementptr i8, ptr %first, i64 %bytes
  store i32 %element, ptr %slot, ${ELEMENT_ACCESS}
  br label %end
end:
  ret void
}

; Make another list follow a chunk that nothing else holds.
define internal void @replace_following(ptr %chunk, ptr %next_chunk, ptr %next_first) #0 alwaysinline {
  %old = load ptr, ptr %chunk
  call void @set_following(ptr %chunk, ptr %next_chunk, ptr %next_first)
  call void @release_list(ptr %old)
  ret void
}

; Whether a list may grow in its chunk until it has %total bytes there.
define internal i1 @has_room(ptr %chunk, ptr %first, i64 %total) #0 alwaysinline {
  %capacity = call i64 @capacity(ptr %chunk)
  %fits = icmp ule i64 %total, %capacity
  %is_free = call i1 @may_grow(ptr %chunk, ptr %first)
  %has_room = and i1 %fits, %is_free
  ret i1 %has_room
}

; Whether no other list can be using any slot below a list.
define internal i1 @may_grow(ptr %chunk, ptr %first) #0 alwaysinline {
  %is_exclusive = call i1 @is_exclusive(ptr %chunk)
  %is_lowest = call i1 @is_lowest(ptr %chunk, ptr %first)
  %is_free = or i1 %is_exclusive, %is_lowest
  ret i1 %is_free
}

; Whether a list of at least %bytes may start at %first: in the chunk, and without too many free
; slots below it. The few elements that are left of a long list must not hold on to a large chunk.
define internal i1 @fits_closely(ptr %chunk, ptr %first, i64 %bytes) #0 alwaysinline {
  %bottom = call ptr @bottom(ptr %chunk)
  %free = call i64 @distance(ptr %bottom, ptr %first)
  %thrice = mul i64 %bytes, 3
  %most = add i64 %thrice, ${ROOMY_BLOCK}
  %fits = icmp ule i64 %free, %most
  ret i1 %fits
}

; Move a chunk's last %bytes, if any, into a new chunk in a block of at least %least.
define internal %list @move_run(ptr %chunk, i64 %bytes, i64 %least, i32 %site) #0 alwaysinline {
entry:
  %following = call %list @following(ptr %chunk)
  %next_chunk = extractvalue %list %following, 0
  %next_first = extractvalue %list %following, 1
  %size = call i64 @block_size(i64 %least)
  %new = call ptr @chunk_before(i64 %size, ptr %next_chunk, ptr %next_first, i32 %site)
  %first = call ptr @below(ptr %new, i64 %bytes)
  %none = icmp eq i64 %bytes, 0
  br i1 %none, label %end, label %copy
copy:
  %old_first = call ptr @below(ptr %chunk, i64 %bytes)
  call preserve_mostcc void @move_elements(ptr %first, ptr %old_first, i64 %bytes)
  call preserve_mostcc void @leave_chunk(ptr %chunk)
  br label %end
end:
  %moved = call %list @pair(ptr %new, ptr %first)
  ret %list %moved
}
