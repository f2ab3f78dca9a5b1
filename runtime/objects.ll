; Strings and arrays.
;
;           | ... extent 1, extent 0 | bytes, block, length, count | elements ... |
;                                                                  ^ object
;
; Both are a pointer to their elements, with a header below. `length` counts elements, and `block`
; and `bytes` are the memory that holds it all. Null is the null array, and also the empty string,
; so that zeroed memory holds the right value for every type. Arrays are stored by rows.

; An object with zeroed content, and room below its header for %rank extents.
define internal ptr @new_object(i64 %length, i64 %content, i64 %rank, i32 %site) #1 {
entry:
  %extents = shl i64 %rank, 2
  %padded = add i64 %extents, 31
  %rounded = and i64 %padded, -32
  %header = add i64 %rounded, ${OBJECT_HEADER}
  %needed = add i64 %header, %content
  %small = icmp ule i64 %needed, ${LARGEST_BLOCK}
  br i1 %small, label %from_slab, label %from_region
from_slab:
  %size = call i64 @block_size(i64 %needed)
  %recycled = call ptr @allocate(i64 %size, i32 %site)
  call void @llvm.memset.p0.i64(ptr %recycled, i8 0, i64 %needed, i1 false)
  br label %fill
from_region:
  %region = call ptr @acquire_region(i64 %needed, i32 %site)
  call void @count_blocks(i64 1, i64 %needed)
  br label %fill
fill:
  %block = phi ptr [ %recycled, %from_slab ], [ %region, %from_region ]
  %bytes = phi i64 [ %size, %from_slab ], [ %needed, %from_region ]
  %object = getelementptr i8, ptr %block, i64 %header
  %count_field = getelementptr i8, ptr %object, i64 ${OBJECT_COUNT}
  %length_field = getelementptr i8, ptr %object, i64 ${OBJECT_LENGTH}
  %block_field = getelementptr i8, ptr %object, i64 ${OBJECT_BLOCK}
  %bytes_field = getelementptr i8, ptr %object, i64 ${OBJECT_BYTES}
  store i64 1, ptr %count_field
  store i64 %length, ptr %length_field
  store ptr %block, ptr %block_field
  store i64 %bytes, ptr %bytes_field
  ret ptr %object
}

; Undo `new_object`.
define internal void @free_object(ptr %object) #1 {
  %block_field = getelementptr i8, ptr %object, i64 ${OBJECT_BLOCK}
  %bytes_field = getelementptr i8, ptr %object, i64 ${OBJECT_BYTES}
  %block = load ptr, ptr %block_field
  %bytes = load i64, ptr %bytes_field
  %small = icmp ule i64 %bytes, ${LARGEST_BLOCK}
  br i1 %small, label %to_slab, label %to_library
to_slab:
  call void @deallocate(ptr %block, i64 %bytes)
  ret void
to_library:
  call void @count_blocks(i64 -1, i64 %bytes)
  call void @release_region(ptr %block)
  ret void
}

; Add to an object's count. True if that leaves it without references.
define internal i1 @count_object(ptr %object, i64 %change) #0 alwaysinline {
  %null = icmp eq ptr %object, null
  br i1 %null, label %nothing, label %something
nothing:
  ret i1 false
something:
  %field = getelementptr i8, ptr %object, i64 ${OBJECT_COUNT}
  %count = call i64 @change_count(ptr %field, i64 %change)
  %last = icmp eq i64 %count, 0
  ret i1 %last
}

; Count one more reference.
define internal void @retain_object(ptr %object) #0 alwaysinline {
  call i1 @count_object(ptr %object, i64 1)
  ret void
}

; Give up a reference to a string, or to an array of numbers.
define internal void @release_object(ptr %object) #0 alwaysinline {
  %last = call i1 @count_object(ptr %object, i64 -1)
  br i1 %last, label %free, label %end
free:
  call void @free_object(ptr %object)
  br label %end
end:
  ret void
}

; Give up a reference to an array of strings.
define internal void @release_strings(ptr %array) #1 {
entry:
  %last = call i1 @count_object(ptr %array, i64 -1)
  br i1 %last, label %begin, label %end
begin:
  ; Not `length`, whose check would take the count of zero for a use of freed memory.
  %field = getelementptr i8, ptr %array, i64 ${OBJECT_LENGTH}
  %length = load i64, ptr %field
  br label %test
test:
  %index = phi i64 [ 0, %begin ], [ %next, %element ]
  %done = icmp eq i64 %index, %length
  br i1 %done, label %free, label %element
element:
  %slot = getelementptr ptr, ptr %array, i64 %index
  %string = load ptr, ptr %slot
  call void @release_object(ptr %string)
  %next = add i64 %index, 1
  br label %test
free:
  call void @free_object(ptr %array)
  br label %end
end:
  ret void
}

; The number of elements. The count is read for the checking mode alone.
define internal i64 @length(ptr %object) #0 alwaysinline {
  %null = icmp eq ptr %object, null
  br i1 %null, label %nothing, label %something
nothing:
  ret i64 0
something:
  %count_field = getelementptr i8, ptr %object, i64 ${OBJECT_COUNT}
  call i64 @load_count(ptr %count_field)
  %field = getelementptr i8, ptr %object, i64 ${OBJECT_LENGTH}
  %length = load i64, ptr %field
  ret i64 %length
}

; A string of the given bytes.
define internal ptr @new_string(ptr %bytes, i64 %length, i32 %site) #0 {
  %string = call ptr @new_object(i64 %length, i64 %length, i64 0, i32 %site)
  call void @llvm.memcpy.p0.p0.i64(ptr %string, ptr %bytes, i64 %length, i1 false)
  ret ptr %string
}

; One string after another. Takes the left one, and extends it where it stands if nothing else
; holds it. Otherwise the result gets room to grow, so that a loop of joins takes linear time.
define internal ptr @join(ptr %left, ptr %right, i32 %site) #1 {
entry:
  %left_length = call i64 @length(ptr %left)
  %right_length = call i64 @length(ptr %right)
  %length = add i64 %left_length, %right_length
  %null = icmp eq ptr %left, null
  br i1 %null, label %copy, label %measure
measure:
  %count_field = getelementptr i8, ptr %left, i64 ${OBJECT_COUNT}
  %bytes_field = getelementptr i8, ptr %left, i64 ${OBJECT_BYTES}
  %count = load i64, ptr %count_field
  %bytes = load i64, ptr %bytes_field
  %needed = add i64 %length, ${OBJECT_HEADER}
  %exclusive = icmp eq i64 %count, 1
  %fits = icmp ule i64 %needed, %bytes
  %extendable = and i1 %exclusive, %fits
  br i1 %extendable, label %append, label %copy
copy:
  %spare = lshr i64 %length, 2
  %content = add i64 %length, %spare
  %new = call ptr @new_object(i64 %length, i64 %content, i64 0, i32 %site)
  call void @llvm.memcpy.p0.p0.i64(ptr %new, ptr %left, i64 %left_length, i1 false)
  call void @release_object(ptr %left)
  br label %append
append:
  %string = phi ptr [ %left, %measure ], [ %new, %copy ]
  %end = getelementptr i8, ptr %string, i64 %left_length
  call void @llvm.memcpy.p0.p0.i64(ptr %end, ptr %right, i64 %right_length, i1 false)
  %length_field = getelementptr i8, ptr %string, i64 ${OBJECT_LENGTH}
  store i64 %length, ptr %length_field
  ret ptr %string
}

; Negative, zero or positive, by the order of the strings' bytes.
define internal i32 @compare_strings(ptr %left, ptr %right) #1 {
entry:
  %left_length = call i64 @length(ptr %left)
  %right_length = call i64 @length(ptr %right)
  %common = call i64 @llvm.umin.i64(i64 %left_length, i64 %right_length)
  %nothing_common = icmp eq i64 %common, 0
  br i1 %nothing_common, label %by_length, label %by_bytes
by_bytes:
  %order = call i32 @memcmp(ptr %left, ptr %right, i64 %common)
  %same = icmp eq i32 %order, 0
  br i1 %same, label %by_length, label %decided
decided:
  ret i32 %order
by_length:
  %longer = call i32 @llvm.scmp.i32.i64(i64 %left_length, i64 %right_length)
  ret i32 %longer
}

; The length of an array so far, times one more size. It stays at 2^31 once it gets there.
define internal i64 @times_size(i64 %length, i32 %size, i32 %site) #0 alwaysinline {
  %wide = sext i32 %size to i64
  %negative = icmp slt i32 %size, 0
  br i1 %negative, label %broken, label %fine
broken:
  store i64 %wide, ptr @cipl.size
  call void @fault(i32 ${NEGATIVE_SIZE}, i32 %site)
  unreachable
fine:
  %product = mul i64 %length, %wide
  %bounded = call i64 @llvm.umin.i64(i64 %product, i64 2147483648)
  ret i64 %bounded
}

; An array whose extents the caller then sets.
define internal ptr @new_array(i64 %length, i64 %element_bytes, i64 %rank, i32 %site) #0 alwaysinline {
  %countable = icmp ult i64 %length, 2147483648
  call void @require(i1 %countable, i32 ${OUT_OF_MEMORY}, i32 %site)
  %content = mul i64 %length, %element_bytes
  %array = call nonnull ptr @new_object(i64 %length, i64 %content, i64 %rank, i32 %site)
  ret ptr %array
}

; Where an array keeps the size of one dimension.
define internal ptr @extent_field(ptr %array, i32 %dimension) #0 alwaysinline {
  %first = getelementptr i8, ptr %array, i64 ${FIRST_EXTENT}
  %down = sub i32 0, %dimension
  %field = getelementptr i32, ptr %first, i32 %down
  ret ptr %field
}

; Set the size of one dimension of a new array.
define internal void @set_extent(ptr %array, i32 %dimension, i32 %size) #0 alwaysinline {
  %field = call ptr @extent_field(ptr %array, i32 %dimension)
  store i32 %size, ptr %field, ${EXTENT_ACCESS}
  ret void
}

; The size of one dimension. The length is read for the checking mode alone.
define internal i32 @extent(ptr %array, i32 %dimension) #0 alwaysinline {
  call i64 @length(ptr %array)
  %field = call ptr @extent_field(ptr %array, i32 %dimension)
  %size = load i32, ptr %field, ${EXTENT_ACCESS}, !range !{i32 0, i32 -2147483648}
  ret i32 %size
}

; Fault on the null array.
define internal void @check_array(ptr %array, i32 %site) #0 alwaysinline {
  %exists = icmp ne ptr %array, null
  call void @require(i1 %exists, i32 ${NULL_ARRAY}, i32 %site)
  ret void
}

; Fault unless 0 <= index < size.
define internal void @check_index(i32 %index, i32 %size, i32 %site) #0 alwaysinline {
  %inside = icmp ult i32 %index, %size
  br i1 %inside, label %fine, label %broken
broken:
  call void @index_fault(i32 %index, i32 %size, i32 %site)
  unreachable
fine:
  ret void
}

; Out of line, so that a check is one comparison.
define internal void @index_fault(i32 %index, i32 %size, i32 %site) #2 noreturn {
  %wide_index = sext i32 %index to i64
  %wide_size = sext i32 %size to i64
  store i64 %wide_index, ptr @cipl.index
  store i64 %wide_size, ptr @cipl.size
  call void @fault(i32 ${INDEX_OUT_OF_RANGE}, i32 %site)
  unreachable
}
