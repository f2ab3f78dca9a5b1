// Builds the list 1, 2, 3 on the heap.
// Then it prints the cells and frees them.
.table
int size = 3
.code
cons:
    mema $0, 2
    mov $0[0], #0
    mov $0[1], #1
    return $0
main:
    mov $0, 0
build:
    param size
    param $0
    call cons, 2
    pop $0
    sub size, size, 1
    brnz build, size
show:
    mov $1, $0[0]
    println $1
    mov $2, $0[1]
    memf $0
    mov $0, $2
    brnz show, $0
