// The heap: build a list, sum it and drop it, again and again. Nothing is freed.
.table
int rounds = 100
int length = 10000
.code
main:
    mov $5, 0               // sum
round:
    mov $0, 0               // list
    mov $1, length
build:
    mema $2, 2
    mov $2[0], $1
    mov $2[1], $0
    mov $0, $2
    sub $1, $1, 1
    brnz build, $1
walk:
    mov $1, $0[0]
    add $5, $5, $1
    mov $0, $0[1]
    brnz walk, $0
    sub rounds, rounds, 1
    brnz round, rounds
    println $5
