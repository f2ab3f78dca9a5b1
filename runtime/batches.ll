; How the rows of a costly kernel are paced, and shared among threads.
;
; A batch is a number of rows that a kernel wants worked out, each on its own (see batches.py).
; Each such kernel has a pace, which says what its rows have cost so far:
;
;     { i32 fewest rows for one thread, i32 rows for one thread in the next batch,
;       i64 cost in the last batch, i64 cost to go by, i1 whether threads may share }
;
; A cost is the time of 1,024 rows in nanoseconds.

@table = internal global ptr null

; A search works ahead on rows that its loop may never come to. All searches together may risk only
; their credit, in nanoseconds, which they earn as a share of the time that was surely well spent.
@credit = internal global i64 0
@credited_at = internal global i64 0
@deadline = internal global i64 0

; The table of all batches. It is not the program's data, so it counts towards no limit.
define internal ptr @open_table(i32 %site) #0 alwaysinline {
entry:
  %old = load ptr, ptr @table
  %is_open = icmp ne ptr %old, null
  br i1 %is_open, label %end, label %open, ${LIKELY}
open:
  %left = load i64, ptr @memory_left
  %more = call i64 @llvm.uadd.sat.i64(i64 %left, i64 ${TABLE_BYTES})
  store i64 %more, ptr @memory_left
  %new = call ptr @acquire_region(i64 ${TABLE_BYTES}, i32 %site)
  store ptr %new, ptr @table
  br label %end
end:
  %table = phi ptr [ %old, %entry ], [ %new, %open ]
  ret ptr %table
}

; The lowest of some rows that is above %after, or %lowest if that is lower still.
define internal i32 @next_row(ptr %rows, i32 %count, i32 %after, i32 %lowest) #2 {
entry:
  br label %test
test:
  %index = phi i32 [ 0, %entry ], [ %next, %look ]
  %best = phi i32 [ %lowest, %entry ], [ %better, %look ]
  %done = icmp eq i32 %index, %count
  br i1 %done, label %end, label %look
look:
  %place = getelementptr i32, ptr %rows, i32 %index
  %row = load i32, ptr %place
  %later = icmp sgt i32 %row, %after
  %lower = call i32 @llvm.smin(i32 %row, i32 %best)
  %better = select i1 %later, i32 %lower, i32 %best
  %next = add i32 %index, 1
  br label %test
end:
  ret i32 %best
}

; Work out rows a block at a time. Gives the first that stops or faults, or else %to.
define internal i32 @run_rows(ptr %block, i32 %to) #2 {
entry:
  br label %run
run:
  %from = phi i32 [ 0, %entry ], [ %until, %run ]
  %whole = add i32 %from, ${BLOCK_ROWS}
  %until = call i32 @llvm.smin(i32 %whole, i32 %to)
  %reached = call i32 %block(i32 %from, i32 %until)
  %goes_on = icmp eq i32 %reached, %whole
  %has_more = icmp ne i32 %reached, %to
  %again = and i1 %goes_on, %has_more
  br i1 %again, label %run, label %end
end:
  ret i32 %reached
}

; The threads that %rows are worth: each must get enough rows, and enough time's work.
define internal i32 @shares_for(ptr %pace, i32 %rows) #2 {
  %state = load { i32, i32, i64, i64, i1 }, ptr %pace
  %fewest = extractvalue { i32, i32, i64, i64, i1 } %state, 0
  %cost = extractvalue { i32, i32, i64, i64, i1 } %state, 3
  %may_share = extractvalue { i32, i32, i64, i64, i1 } %state, 4
  %wide_rows = zext i32 %rows to i64
  %scaled_time = mul i64 %wide_rows, %cost
  %time = lshr i64 %scaled_time, 10
  %by_time = udiv i64 %time, ${SHORTEST_SHARE}
  %by_rows = udiv i32 %rows, %fewest
  %cores = call i32 @usable_cores()
  %possible = call i32 @llvm.umin(i32 %by_rows, i32 %cores)
  %wide_possible = zext i32 %possible to i64
  %worth = call i64 @llvm.umin(i64 %by_time, i64 %wide_possible)
  %narrow = trunc i64 %worth to i32
  %allowed = select i1 %may_share, i32 %narrow, i32 1
  %shares = call i32 @llvm.umax(i32 %allowed, i32 1)
  ret i32 %shares
}

; The rows of the next batch, at most %most. Work for one thread is kept within the cache.
define internal i32 @batch_size(ptr %pace, i32 %most) #2 {
  %field = getelementptr i32, ptr %pace, i64 1
  %each = load i32, ptr %field
  %cores = call i32 @usable_cores()
  %for_all = mul i32 %each, %cores
  %rows = call i32 @llvm.umin(i32 %for_all, i32 %most)
  %shares = call i32 @shares_for(ptr %pace, i32 %rows)
  %alone = icmp eq i32 %shares, 1
  %some = call i32 @llvm.umin(i32 %each, i32 ${BLOCK_ROWS})
  %few = call i32 @llvm.umin(i32 %some, i32 %most)
  %size = select i1 %alone, i32 %few, i32 %rows
  ret i32 %size
}

; A worker takes a few rows at a time until none is left, so a slow core holds nobody up. The
; context is { i32 rows taken, i32 rows, i32 rows at a time, ptr block }. False at a stop or fault.
define internal i1 @run_share(ptr %context, i32 %index) #2 {
entry:
  %rows_field = getelementptr i32, ptr %context, i64 1
  %portion_field = getelementptr i32, ptr %context, i64 2
  %block_field = getelementptr ptr, ptr %context, i64 2
  %rows = load i32, ptr %rows_field
  %portion = load i32, ptr %portion_field
  %block = load ptr, ptr %block_field
  br label %take
take:
  %from = atomicrmw add ptr %context, i32 %portion monotonic
  %finished = icmp sge i32 %from, %rows
  br i1 %finished, label %end, label %run
run:
  %whole = add i32 %from, %portion
  %to = call i32 @llvm.smin(i32 %whole, i32 %rows)
  %reached = call i32 %block(i32 %from, i32 %to)
  %goes_on = icmp eq i32 %reached, %to
  br i1 %goes_on, label %take, label %end
end:
  ret i1 %finished
}

; Work out a batch, as `run_rows` does. Workers run %workers_block. If one of them cannot finish,
; this thread does the whole batch again, in order, and so meets the first fault.
define internal i32 @run_batch(ptr %block, ptr %workers_block, ptr %pace, i32 %rows) #2 {
entry:
  %context = alloca { i32, i32, i32, ptr }
  %fewest = load i32, ptr %pace
  %is_small = icmp ult i32 %rows, %fewest
  br i1 %is_small, label %untimed, label %timed
untimed:
  %small_reach = call i32 %block(i32 0, i32 %rows)
  ret i32 %small_reach
timed:
  %shares = call i32 @shares_for(ptr %pace, i32 %rows)
  %each = udiv i32 %rows, %shares
  %began = call i64 @nanoseconds()
  %alone = icmp eq i32 %shares, 1
  br i1 %alone, label %rest, label %share
share:
  %half_fewest = lshr i32 %fewest, 1
  %fraction = udiv i32 %each, ${PORTIONS}
  %enough = call i32 @llvm.umax(i32 %fraction, i32 %half_fewest)
  %portion = call i32 @llvm.umin(i32 %enough, i32 ${BLOCK_ROWS})
  %with_rows = insertvalue { i32, i32, i32, ptr } zeroinitializer, i32 %rows, 1
  %with_portion = insertvalue { i32, i32, i32, ptr } %with_rows, i32 %portion, 2
  %batch = insertvalue { i32, i32, i32, ptr } %with_portion, ptr %workers_block, 3
  store { i32, i32, i32, ptr } %batch, ptr %context
  %finished = call i1 @run_in_parallel(ptr @run_share, ptr %context, i32 %shares)
  %field = getelementptr { i32, i32, i64, i64, i1 }, ptr %pace, i64 0, i32 4
  store i1 %finished, ptr %field
  br i1 %finished, label %end, label %rest
rest:
  %own_reach = call i32 @run_rows(ptr %block, i32 %rows)
  br label %end
end:
  %reached = phi i32 [ %rows, %share ], [ %own_reach, %rest ]
  %ended = call i64 @nanoseconds()
  %time = sub i64 %ended, %began
  call void @set_pace(ptr %pace, i32 %each, i64 %time)
  ret i32 %reached
}

; One thread has done %rows in %time. A thread that was merely kept waiting makes rows look costly,
; so go by the cheaper of two batches, unless this one was long.
define internal void @set_pace(ptr %pace, i32 %rows, i64 %time) #2 {
  %state = load { i32, i32, i64, i64, i1 }, ptr %pace
  %fewest = extractvalue { i32, i32, i64, i64, i1 } %state, 0
  %each = extractvalue { i32, i32, i64, i64, i1 } %state, 1
  %last_cost = extractvalue { i32, i32, i64, i64, i1 } %state, 2
  %some_rows = call i32 @llvm.umax(i32 %rows, i32 1)
  %wide_rows = zext i32 %some_rows to i64
  %bounded_time = call i64 @llvm.umin(i64 %time, i64 ${SHARE_TIME})
  %scaled_time = shl i64 %bounded_time, 10
  %rounded_down = udiv i64 %scaled_time, %wide_rows
  %cost = add i64 %rounded_down, 1
  %is_brief = icmp ult i64 %time, ${SHORTEST_TRIAL}
  %cheaper = call i64 @llvm.umin(i64 %cost, i64 %last_cost)
  %trusted = select i1 %is_brief, i64 %cheaper, i64 %cost
  ; Aim at SHARE_TIME, but grow slowly, since later rows may cost more.
  %scaled_aim = shl i64 ${SHARE_TIME}, 10
  %aim = udiv i64 %scaled_aim, %cost
  %grown = shl i32 %each, 2
  %allowed = call i32 @llvm.umin(i32 %grown, i32 ${MOST_ROWS})
  %wide_allowed = zext i32 %allowed to i64
  %wide_next = call i64 @llvm.umin(i64 %aim, i64 %wide_allowed)
  %wanted = trunc i64 %wide_next to i32
  %next = call i32 @llvm.umax(i32 %wanted, i32 %fewest)
  %with_rows = insertvalue { i32, i32, i64, i64, i1 } %state, i32 %next, 1
  %with_cost = insertvalue { i32, i32, i64, i64, i1 } %with_rows, i64 %cost, 2
  %new_state = insertvalue { i32, i32, i64, i64, i1 } %with_cost, i64 %trusted, 3
  store { i32, i32, i64, i64, i1 } %new_state, ptr %pace
  ret void
}

; The rows of a search's next block, at most %most. They should take half the credit at most, and
; there are none if that is too little.
define internal i32 @search_size(ptr %pace, i32 %most) #1 {
  %state = load { i32, i32, i64, i64, i1 }, ptr %pace
  %fewest = extractvalue { i32, i32, i64, i64, i1 } %state, 0
  %wanted = extractvalue { i32, i32, i64, i64, i1 } %state, 1
  %cost = extractvalue { i32, i32, i64, i64, i1 } %state, 3
  %now = call i64 @nanoseconds()
  %before = load i64, ptr @credited_at
  %is_first = icmp eq i64 %before, 0
  %since = select i1 %is_first, i64 %now, i64 %before
  %time = sub i64 %now, %since
  %hundredfold = mul i64 %time, ${CREDIT_PERCENT}
  %earned = sdiv i64 %hundredfold, 100
  %old_credit = load i64, ptr @credit
  %sum = add i64 %old_credit, %earned
  %credit = call i64 @llvm.smin(i64 %sum, i64 ${MOST_CREDIT})
  %deadline = add i64 %now, %credit
  store i64 %credit, ptr @credit
  store i64 %now, ptr @credited_at
  store i64 %deadline, ptr @deadline
  %scaled_half = shl i64 %credit, 9
  %some_cost = call i64 @llvm.umax(i64 %cost, i64 1)
  %wide_rows = sdiv i64 %scaled_half, %some_cost
  %some_rows = call i64 @llvm.smax(i64 %wide_rows, i64 0)
  %block_rows = call i64 @llvm.smin(i64 %some_rows, i64 ${BLOCK_ROWS})
  %affordable = trunc i64 %block_rows to i32
  %allowed = call i32 @llvm.umin(i32 %wanted, i32 %most)
  %rows = call i32 @llvm.umin(i32 %allowed, i32 %affordable)
  %is_worth = icmp uge i32 %affordable, %fewest
  %size = select i1 %is_worth, i32 %rows, i32 0
  ret i32 %size
}

; Work out a block of a search, as `run_rows` does. One that is done whole earns half its time, and
; the next may be twice as long. Any other may all have been wasted.
define internal i32 @run_search(ptr %block, ptr %pace, i32 %rows) #1 {
entry:
  %none = icmp eq i32 %rows, 0
  br i1 %none, label %end, label %run
run:
  %began = load i64, ptr @credited_at
  %own_reach = call i32 %block(i32 0, i32 %rows)
  %ended = call i64 @nanoseconds()
  %time = sub i64 %ended, %began
  %is_whole = icmp eq i32 %own_reach, %rows
  %gain = ashr i64 %time, 1
  %loss = sub i64 0, %time
  %change = select i1 %is_whole, i64 %gain, i64 %loss
  %old_credit = load i64, ptr @credit
  %credit = add i64 %old_credit, %change
  store i64 %credit, ptr @credit
  store i64 %ended, ptr @credited_at
  %fewest = load i32, ptr %pace
  %counted = call i32 @llvm.umax(i32 %rows, i32 %fewest)
  %twice = shl i32 %counted, 1
  %wanted = select i1 %is_whole, i32 %twice, i32 %fewest
  ; With all the credit that there can be, the fewest rows are tried whatever they cost last time.
  %half_most = lshr i64 ${MOST_CREDIT}, 1
  %bounded_time = call i64 @llvm.umin(i64 %time, i64 %half_most)
  %scaled_time = shl i64 %bounded_time, 10
  %wide_rows = zext i32 %counted to i64
  %cost = udiv i64 %scaled_time, %wide_rows
  %rows_field = getelementptr { i32, i32, i64, i64, i1 }, ptr %pace, i64 0, i32 1
  %cost_field = getelementptr { i32, i32, i64, i64, i1 }, ptr %pace, i64 0, i32 3
  store i32 %wanted, ptr %rows_field
  store i64 %cost, ptr %cost_field
  br label %end
end:
  %reached = phi i32 [ 0, %entry ], [ %own_reach, %run ]
  ret i32 %reached
}

; Whether a search's block has used up the credit.
define internal i1 @is_overdue() #1 {
  %now = call i64 @nanoseconds()
  %deadline = load i64, ptr @deadline
  %is_overdue = icmp sgt i64 %now, %deadline
  ret i1 %is_overdue
}

; How far down a worker may recurse. The other half of its stack is the margin.
define internal ptr @worker_stack_limit() #0 alwaysinline {
  %here = call ptr @llvm.addressofreturnaddress.p0()
  %half = lshr i64 ${WORKER_STACK}, 1
  %limit = call ptr @below(ptr %here, i64 %half)
  ret ptr %limit
}

; `check_stack` on a worker. After the fault, the program's thread does the batch itself.
define internal void @check_worker_stack(ptr %limit, i32 %site) #0 alwaysinline {
  %here = call ptr @llvm.addressofreturnaddress.p0()
  %room = icmp ugt ptr %here, %limit
  call void @require(i1 %room, i32 ${STACK_OVERFLOW}, i32 %site)
  ret void
}
