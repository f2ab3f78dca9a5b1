// Calls that pass a variable by its address, which keeps the stack from becoming Python locals.
.table
int rounds = 500000
.code
accumulate:
    mov $0, *#0
    add $0, $0, #1
    mov *#0, $0
    return
main:
    push 0                  // sum
next:
    mov $0, &#0
    param $0
    param rounds
    call accumulate, 2
    sub rounds, rounds, 1
    brnz next, rounds
    println #0
