// The eleven forms of `mov`, and the numbers of addresses.
.table
int first = 1
int pair[] = {2, 3}
.code
peek:
    mov $0, &#1
    println $0
    println $f
    println $s
    mov $1, $0[-1]
    println $1
    mov *$0, 9
    return #1
main:
    mov $0, &first
    mov $1, $0[2]           // runs on into the next symbol
    println $1
    mema $2, 4
    mema $3, 2
    println $3
    mov *$2, *$0
    mov $2[1], &pair
    mov $2[2], *$0
    mov $2[4], 2.5          // runs on into the next block
    mov $1, *$3
    println $1
    mov *$3, &first
    mov $4, 1
    mov *$3, $4[$2]         // the reference swaps base and index here
    mov $1, *$3
    println $1
    memf $3
    mema $3, 1              // the top of the heap came back down
    println $3
    memf $2
    mema $2, 1              // a hole is not used again
    println $2
    memf $3
    memf $2
    mema $2, 1
    println $2
    mema $2, 0
    println $2
    println main
    push 7
    param 4
    param 5
    call peek, 2
    pop $0
    println $0
    println #0
