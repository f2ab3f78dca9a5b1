; The limits that Linux puts on an executable in a container. cgroups.py describes them.
; On other systems these files are missing, and so there is no limit.

declare ptr @fopen(ptr, ptr)
declare i32 @fscanf(ptr, ptr, ...)
declare i32 @fclose(ptr)
declare ptr @strchr(ptr, i32)
declare ptr @strrchr(ptr, i32)

@memory_granted = internal global i64 -1
@cores_granted = internal global i64 ${MOST_WORKERS}
@own_groups = private constant [18 x i8] c"/proc/self/cgroup\00"
@groups_root = private constant [15 x i8] c"/sys/fs/cgroup/"
@group_format = private constant [15 x i8] c"%*d:%4000[^\0A] \00"
@two_numbers_format = private constant [8 x i8] c"%ld %ld\00"
@read_mode = private constant [2 x i8] c"r\00"
@memory_file = private constant [12 x i8] c"/memory.max\00"
@old_memory_file = private constant [23 x i8] c"/memory.limit_in_bytes\00"
@quota_file = private constant [9 x i8] c"/cpu.max\00"
@old_quota_file = private constant [18 x i8] c"/cpu.cfs_quota_us\00"
@old_period_file = private constant [19 x i8] c"/cpu.cfs_period_us\00"

; Set `memory_granted` and `cores_granted`. The line `4:memory:/a/b` of the process's groups
; stands for the folder /sys/fs/cgroup/memory/a/b, and for those above it.
define internal void @read_cgroups() #2 {
entry:
  %folder = alloca [4096 x i8]
  %below_root = getelementptr i8, ptr %folder, i64 15
  %groups = call ptr @fopen(ptr @own_groups, ptr @read_mode)
  %missing = icmp eq ptr %groups, null
  br i1 %missing, label %end, label %line
line:
  call void @llvm.memcpy.p0.p0.i64(ptr %folder, ptr @groups_root, i64 15, i1 false)
  %fields = call i32 (ptr, ptr, ...) @fscanf(ptr %groups, ptr @group_format, ptr %below_root)
  %read = icmp eq i32 %fields, 1
  br i1 %read, label %split, label %close
split:
  %colon = call ptr @strchr(ptr %below_root, i32 58)
  %malformed = icmp eq ptr %colon, null
  br i1 %malformed, label %line, label %join
join:
  store i8 47, ptr %colon  ; a slash
  br label %group
group:
  call void @read_group(ptr %folder)
  %slash = call ptr @strrchr(ptr %below_root, i32 47)
  %is_top = icmp eq ptr %slash, null
  br i1 %is_top, label %line, label %up
up:
  store i8 0, ptr %slash
  br label %group
close:
  call i32 @fclose(ptr %groups)
  br label %end
end:
  ret void
}

; Lower both limits to those of one group. The -1 that means none is the largest unsigned number.
define internal void @read_group(ptr %folder) #2 {
  %numbers = alloca [3 x i64]
  %second = getelementptr i64, ptr %numbers, i64 1
  store [3 x i64] [i64 -1, i64 1, i64 0], ptr %numbers
  call void @read_numbers(ptr %folder, ptr @memory_file, ptr %numbers)
  call void @read_numbers(ptr %folder, ptr @old_memory_file, ptr %numbers)
  %bytes = load i64, ptr %numbers
  call void @lower_limit(ptr @memory_granted, i64 %bytes)
  store i64 -1, ptr %numbers
  call void @read_numbers(ptr %folder, ptr @quota_file, ptr %numbers)
  call void @read_numbers(ptr %folder, ptr @old_quota_file, ptr %numbers)
  call void @read_numbers(ptr %folder, ptr @old_period_file, ptr %second)
  %quota = load i64, ptr %numbers
  %period = load i64, ptr %second
  %divisor = call i64 @llvm.umax.i64(i64 %period, i64 1)
  %whole = udiv i64 %quota, %divisor
  %cores = call i64 @llvm.umax.i64(i64 %whole, i64 1)
  call void @lower_limit(ptr @cores_granted, i64 %cores)
  ret void
}

; Keep the smaller of two limits.
define internal void @lower_limit(ptr %limit, i64 %other) #0 alwaysinline {
  %old = load i64, ptr %limit
  %new = call i64 @llvm.umin.i64(i64 %old, i64 %other)
  store i64 %new, ptr %limit
  ret void
}

; Store the one or two numbers with which a file starts, if there are any.
define internal void @read_numbers(ptr %folder, ptr %name, ptr %numbers) #2 {
entry:
  %path = alloca [4096 x i8]
  %second = getelementptr i64, ptr %numbers, i64 1
  call i32 (ptr, i64, ptr, ...) @snprintf(ptr %path, i64 4096, ptr @two_texts_format, ptr %folder, ptr %name)
  %file = call ptr @fopen(ptr %path, ptr @read_mode)
  %missing = icmp eq ptr %file, null
  br i1 %missing, label %end, label %read
read:
  call i32 (ptr, ptr, ...) @fscanf(ptr %file, ptr @two_numbers_format, ptr %numbers, ptr %second)
  call i32 @fclose(ptr %file)
  br label %end
end:
  ret void
}
