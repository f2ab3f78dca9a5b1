// Calls: the 30th Fibonacci number, by plain recursion.
.table
int n = 30
.code
fibonacci:
    slt $0, #0, 2
    brz recurse, $0
    return #0
recurse:
    sub $0, #0, 1
    param $0
    call fibonacci, 1
    pop $0
    sub $1, #0, 2
    param $1
    call fibonacci, 1
    pop $1
    add $0, $0, $1
    return $0
main:
    param n
    call fibonacci, 1
    pop $0
    println $0
