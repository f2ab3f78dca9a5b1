; Lists that are built first to last.
;
;           | 7 | 4 | 1 | free slots | earlier chunk, ... |
;                       ^ out        ^ chunk
;
; An open list is the pair (chunk, out). It fills its chunks upwards, and each names the full one
; before it, so nothing else may read it. Closing it moves the last elements up to a header, and
; turns the links around. With no elements yet it is (nil, nil), which looks full.

; The open list with no elements.
define internal %list @open_list() #0 alwaysinline {
  %list = call %list @pair(ptr @nil, ptr @nil)
  ret %list %list
}

; The same elements, with a free slot after them. Takes the list.
define internal %list @room_at_end(ptr %chunk, ptr %out, i32 %site) #0 alwaysinline {
entry:
  %has_room = icmp ne ptr %out, %chunk
  br i1 %has_room, label %ready, label %grow, ${LIKELY}
ready:
  %same = call %list @pair(ptr %chunk, ptr %out)
  ret %list %same
grow:
  %is_first = icmp eq ptr %chunk, @nil
  br i1 %is_first, label %start, label %extend, ${LIKELY}
start:
  %short = call ptr @short_chunk(i64 ${SMALLEST_BLOCK}, ptr @nil, ptr null, i32 %site)
  br label %grown
extend:
  %larger = call preserve_mostcc ptr @next_chunk(ptr %chunk, i32 %site)
  br label %grown
grown:
  %new = phi ptr [ %short, %start ], [ %larger, %extend ]
  %bottom = call ptr @bottom(ptr %new)
  %list = call %list @pair(ptr %new, ptr %bottom)
  ret %list %list
}

; The chunk that goes on after a full one.
define internal preserve_mostcc ptr @next_chunk(ptr %full, i32 %site) #1 {
  %size = call i64 @doubled_size(ptr %full)
  %chunk = call ptr @chunk_before(i64 %size, ptr %full, ptr null, i32 %site)
  ret ptr %chunk
}

; The open list with an element at its end. Takes the list.
define internal %list @append(i32 %element, ptr %old_chunk, ptr %old_out, i32 %site) #0 alwaysinline {
  %roomy = call %list @room_at_end(ptr %old_chunk, ptr %old_out, i32 %site)
  %slot = extractvalue %list %roomy, 1
  store i32 %element, ptr %slot, ${ELEMENT_ACCESS}
  %out = getelementptr inbounds nuw i32, ptr %slot, i64 1
  %list = insertvalue %list %roomy, ptr %out, 1
  ret %list %list
}

; `append` for the one or more elements from %from up to %to.
define internal %list @append_each(ptr %from, ptr %to, ptr %start_chunk, ptr %start_out, i32 %site) #1 {
entry:
  br label %put
put:
  %place = phi ptr [ %from, %entry ], [ %next, %put ]
  %so_far_chunk = phi ptr [ %start_chunk, %entry ], [ %chunk, %put ]
  %so_far_out = phi ptr [ %start_out, %entry ], [ %out, %put ]
  %roomy = call %list @room_at_end(ptr %so_far_chunk, ptr %so_far_out, i32 %site)
  %chunk = extractvalue %list %roomy, 0
  %slot = extractvalue %list %roomy, 1
  %room = call i64 @distance(ptr %slot, ptr %chunk)
  %waiting = call i64 @distance(ptr %place, ptr %to)
  %bytes = call i64 @llvm.umin.i64(i64 %room, i64 %waiting)
  call preserve_mostcc void @move_elements(ptr %slot, ptr %place, i64 %bytes)
  %out = getelementptr i8, ptr %slot, i64 %bytes
  %next = getelementptr i8, ptr %place, i64 %bytes
  %done = icmp eq ptr %next, %to
  br i1 %done, label %end, label %put
end:
  %list = call %list @pair(ptr %chunk, ptr %out)
  ret %list %list
}

; The elements of an open list, in front of a list. Takes both. One vector moves a whole list of
; four to eight elements. Fewer are quicker one by one, since they have only just been stored.
define internal %list @close_list(ptr %chunk, ptr %out, ptr %rest_chunk, ptr %rest_first, i32 %site) #0 alwaysinline {
entry:
  %empty = icmp eq ptr %chunk, @nil
  br i1 %empty, label %nothing, label %some
nothing:
  %rest = call %list @pair(ptr %rest_chunk, ptr %rest_first)
  ret %list %rest
some:
  %is_end = icmp eq ptr %rest_first, null
  br i1 %is_end, label %measure, label %close
measure:
  %bottom = call ptr @bottom(ptr %chunk)
  %bytes = call i64 @distance(ptr %bottom, ptr %out)
  %beyond_four = sub i64 %bytes, 16
  %is_vector = icmp ule i64 %beyond_four, 16
  %earlier = load ptr, ptr %chunk
  %is_only = icmp eq ptr %earlier, @nil
  %is_short = select i1 %is_vector, i1 %is_only, i1 false
  br i1 %is_short, label %lift, label %close
lift:
  call void @copy_vector(ptr %chunk, ptr %out, i64 ${VECTOR})
  %first = call ptr @below(ptr %chunk, i64 %bytes)
  call void @use_from(ptr %chunk, ptr %first)
  %lifted = call %list @pair(ptr %chunk, ptr %first)
  ret %list %lifted
close:
  %closed = call %list @close_chunks(ptr %chunk, ptr %out, ptr %rest_chunk, ptr %rest_first, i32 %site)
  ret %list %closed
}

; `close_list` where there are elements. A short list that nothing follows stays in its chunk.
; Otherwise the last chunk is copied, so that the chunks near a list's end are still small. Linking
; the full ones leaves free slots inside the list, so it is done only where those are few beside it.
define internal %list @close_chunks(ptr %chunk, ptr %out, ptr %rest_chunk, ptr %rest_first, i32 %site) #1 {
entry:
  %bottom = call ptr @bottom(ptr %chunk)
  %bytes = call i64 @distance(ptr %bottom, ptr %out)
  %last_full = load ptr, ptr %chunk
  %is_only = icmp eq ptr %last_full, @nil
  %is_end = icmp eq ptr %rest_first, null
  %stays = and i1 %is_only, %is_end
  br i1 %stays, label %lift, label %copy
lift:
  %first = call ptr @below(ptr %chunk, i64 %bytes)
  call void @use_from(ptr %chunk, ptr %first)
  call preserve_mostcc void @move_elements(ptr %first, ptr %bottom, i64 %bytes)
  %lifted = call %list @pair(ptr %chunk, ptr %first)
  ret %list %lifted
copy:
  %source = phi ptr [ %chunk, %entry ], [ %before, %weigh ]
  %top = phi ptr [ %out, %entry ], [ %before, %weigh ]
  %so_far_chunk = phi ptr [ %rest_chunk, %entry ], [ %copied_chunk, %weigh ]
  %so_far_first = phi ptr [ %rest_first, %entry ], [ %copied_first, %weigh ]
  %from = call ptr @bottom(ptr %source)
  %run = call i64 @distance(ptr %from, ptr %top)
  %copied = call %list @prepend(ptr %from, i64 %run, ptr %so_far_chunk, ptr %so_far_first, i32 %site)
  %copied_chunk = extractvalue %list %copied, 0
  %copied_first = extractvalue %list %copied, 1
  %before = load ptr, ptr %source
  call void @free_chunk(ptr %source)
  %is_all = icmp eq ptr %before, @nil
  br i1 %is_all, label %all, label %weigh, ${LIKELY}
all:
  ret %list %copied
weigh:
  %capacity = call i64 @capacity(ptr %before)
  %size = add i64 %capacity, ${HEADER}
  %is_large = icmp uge i64 %size, ${LARGEST_BLOCK}
  %links = or i1 %is_end, %is_large
  br i1 %links, label %test, label %copy
test:
  %full = phi ptr [ %before, %weigh ], [ %earlier, %link ]
  %list = phi %list [ %copied, %weigh ], [ %longer, %link ]
  %done = icmp eq ptr %full, @nil
  br i1 %done, label %end, label %link
link:
  %earlier = load ptr, ptr %full
  store %list %list, ptr %full
  %lowest = call ptr @bottom(ptr %full)
  call void @use_from(ptr %full, ptr %lowest)
  %longer = call %list @pair(ptr %full, ptr %lowest)
  br label %test
end:
  ret %list %list
}
