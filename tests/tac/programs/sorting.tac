// Insertion into a sorted list, by recursion.
.table
.code
insert:
    brz here, #1
    mov $0, #1[0]
    sleq $0, #0, $0
    brnz here, $0
    param #0
    mov $0, #1[1]
    param $0
    call insert, 2
    pop $0
    mov #1[1], $0
    return #1
here:
    mema $0, 2
    mov $0[0], #0
    mov $0[1], #1
    return $0
main:
    scani $1
more:
    scanf $2
    param $2
    param $0
    call insert, 2
    pop $0
    sub $1, $1, 1
    brnz more, $1
show:
    mov $1, *$0
    println $1
    mov $1, $0
    mov $0, $0[1]
    memf $1
    brnz show, $0
