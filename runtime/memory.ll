; The allocator.
;
; A region comes from the C library, and is on a doubly linked list so that any ending can release
; it: { previous, next, bytes }, then its content on the next cache line. Blocks are powers of two,
; cut from regions of one slab and recycled through a free list for each size.
;
; The checking mode poisons freed blocks and counts live ones. Poison reads as a negative count.

@cipl.live_blocks = dso_local global i64 0
@cipl.dead_uses = dso_local global i64 0
@cipl.peak_bytes = dso_local global i64 0

@live_bytes = internal global i64 0
@memory_left = internal global i64 0
@regions = internal global { ptr, ptr } { ptr @regions, ptr @regions }
@free_blocks = internal global [64 x ptr] zeroinitializer
@slab_next = internal global ptr null
@slab_left = internal global i64 0
@slabs_left = internal global i64 ${MOST_SLABS}

; Zeroed memory, aligned to a cache line. The word below it points at its region.
define internal ptr @acquire_region(i64 %bytes, i32 %site) #2 {
  %left = load i64, ptr @memory_left
  %fits = icmp ule i64 %bytes, %left
  call void @require(i1 %fits, i32 ${OUT_OF_MEMORY}, i32 %site)
  %still_left = sub i64 %left, %bytes
  store i64 %still_left, ptr @memory_left
  call void @enter_system(i32 ${HELD})
  %padded = add i64 %bytes, 96
  %region = call ptr @calloc(i64 %padded, i64 1)
  %granted = icmp ne ptr %region, null
  call void @require(i1 %granted, i32 ${OUT_OF_MEMORY}, i32 %site)
  %list_next = getelementptr ptr, ptr @regions, i64 1
  %neighbour = load ptr, ptr %list_next
  %next = getelementptr ptr, ptr %region, i64 1
  %size = getelementptr ptr, ptr %region, i64 2
  store ptr @regions, ptr %region
  store ptr %neighbour, ptr %next
  store i64 %bytes, ptr %size
  store ptr %region, ptr %neighbour
  store ptr %region, ptr %list_next
  call void @leave_system()
  %address = ptrtoint ptr %region to i64
  %past_header = add i64 %address, 95
  %aligned = and i64 %past_header, -64
  %offset = sub i64 %aligned, %address
  %content = getelementptr i8, ptr %region, i64 %offset
  %back = getelementptr ptr, ptr %content, i64 -1
  store ptr %region, ptr %back
  ret ptr %content
}

; Undo `acquire_region`.
define internal void @release_region(ptr %content) #2 {
  %back = getelementptr ptr, ptr %content, i64 -1
  %region = load ptr, ptr %back
  %next_field = getelementptr ptr, ptr %region, i64 1
  %size = getelementptr ptr, ptr %region, i64 2
  %previous = load ptr, ptr %region
  %next = load ptr, ptr %next_field
  %bytes = load i64, ptr %size
  %left = load i64, ptr @memory_left
  %more_left = add i64 %left, %bytes
  store i64 %more_left, ptr @memory_left
  call void @enter_system(i32 ${HELD})
  %previous_next = getelementptr ptr, ptr %previous, i64 1
  store ptr %next, ptr %previous_next
  store ptr %previous, ptr %next
  call void @free(ptr %region)
  call void @leave_system()
  ret void
}

; Give everything back, whether the program still holds it or not.
define internal void @release_all_regions() #0 alwaysinline {
entry:
  %last = load ptr, ptr @regions
  br label %test
test:
  %region = phi ptr [ %last, %entry ], [ %previous, %release ]
  %done = icmp eq ptr %region, @regions
  br i1 %done, label %end, label %release
release:
  %previous = load ptr, ptr %region
  call void @free(ptr %region)
  br label %test
end:
  store ptr @regions, ptr @regions
  ret void
}

; The size of the smallest block that holds %bytes.
define internal i64 @block_size(i64 %bytes) #0 alwaysinline {
  %at_least = call i64 @llvm.umax.i64(i64 %bytes, i64 ${SMALLEST_BLOCK})
  %below = sub i64 %at_least, 1
  %zeros = call i64 @llvm.ctlz.i64(i64 %below, i1 true)
  %bits = sub i64 64, %zeros
  %size = shl i64 1, %bits
  ret i64 %size
}

; The head of the list of free blocks of this size.
define internal ptr @free_list(i64 %size) #0 alwaysinline {
  %class = call i64 @llvm.cttz.i64(i64 %size, i1 true)
  %list = getelementptr ptr, ptr @free_blocks, i64 %class
  ret ptr %list
}

; Whether a block of this size can be had without cutting one.
define internal i1 @has_spare_block(i64 %size) #0 alwaysinline {
  %list = call ptr @free_list(i64 %size)
  %block = load ptr, ptr %list
  %found = icmp ne ptr %block, null
  ret i1 %found
}

; A block, with whatever it last held.
define internal ptr @allocate(i64 %size, i32 %site) #0 alwaysinline {
  call void @count_blocks(i64 1, i64 %size)
  %list = call ptr @free_list(i64 %size)
  %block = load ptr, ptr %list
  %found = icmp ne ptr %block, null
  br i1 %found, label %reuse, label %cut, ${LIKELY}
reuse:
  %next = load ptr, ptr %block
  store ptr %next, ptr %list
  ret ptr %block
cut:
  %fresh = call preserve_mostcc ptr @cut_block(i64 %size, i32 %site)
  ret ptr %fresh
}

; A block that has never been used.
define internal preserve_mostcc ptr @cut_block(i64 %size, i32 %site) #1 {
entry:
  %old_next = load ptr, ptr @slab_next
  %old_left = load i64, ptr @slab_left
  %fits = icmp ule i64 %size, %old_left
  br i1 %fits, label %cut, label %new_slab
new_slab:
  %slabs = load i64, ptr @slabs_left
  %may_grow = icmp ne i64 %slabs, 0
  call void @require(i1 %may_grow, i32 ${OUT_OF_MEMORY}, i32 %site)
  %fewer_slabs = sub i64 %slabs, 1
  store i64 %fewer_slabs, ptr @slabs_left
  %budget = load i64, ptr @memory_left
  %affordable = call i64 @llvm.umin.i64(i64 %budget, i64 ${SLAB})
  %bytes = call i64 @llvm.umax.i64(i64 %affordable, i64 %size)
  %slab = call ptr @acquire_region(i64 %bytes, i32 %site)
  br label %cut
cut:
  %block = phi ptr [ %old_next, %entry ], [ %slab, %new_slab ]
  %left = phi i64 [ %old_left, %entry ], [ %bytes, %new_slab ]
  %next = getelementptr i8, ptr %block, i64 %size
  %still_left = sub i64 %left, %size
  store ptr %next, ptr @slab_next
  store i64 %still_left, ptr @slab_left
  ret ptr %block
}

; Undo `allocate`.
define internal void @deallocate(ptr %block, i64 %size) #0 alwaysinline {
  call void @count_blocks(i64 -1, i64 %size)
  br i1 ${CHECKED}, label %poison, label %link
poison:
  call void @llvm.memset.p0.i64(ptr %block, i8 -37, i64 %size, i1 false)
  br label %link
link:
  %list = call ptr @free_list(i64 %size)
  %next = load ptr, ptr %list
  store ptr %next, ptr %block
  store ptr %block, ptr %list
  ret void
}

; In the checking mode, keep the number of live blocks, their bytes, and the peak of those.
define internal void @count_blocks(i64 %change, i64 %size) #0 alwaysinline {
  br i1 ${CHECKED}, label %count, label %end
count:
  %before = load i64, ptr @cipl.live_blocks
  %after = add i64 %before, %change
  store i64 %after, ptr @cipl.live_blocks
  %growth = mul i64 %change, %size
  %bytes_before = load i64, ptr @live_bytes
  %bytes = add i64 %bytes_before, %growth
  store i64 %bytes, ptr @live_bytes
  %peak_before = load i64, ptr @cipl.peak_bytes
  %peak = call i64 @llvm.umax.i64(i64 %peak_before, i64 %bytes)
  store i64 %peak, ptr @cipl.peak_bytes
  br label %end
end:
  ret void
}

; Read a reference count. In the checking mode, stop if its owner has been freed.
define internal i64 @load_count(ptr %field) #0 alwaysinline {
  %count = load i64, ptr %field
  %poisoned = icmp sle i64 %count, 0
  %caught = and i1 %poisoned, ${CHECKED}
  br i1 %caught, label %dead, label %alive
dead:
  store i64 1, ptr @cipl.dead_uses
  call void @fault(i32 0, i32 0)
  unreachable
alive:
  ret i64 %count
}

; Add to a reference count, and give the new one.
define internal i64 @change_count(ptr %field, i64 %change) #0 alwaysinline {
  %before = call i64 @load_count(ptr %field)
  %after = add i64 %before, %change
  store i64 %after, ptr %field
  ret i64 %after
}
