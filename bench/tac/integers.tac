// Int arithmetic that overflows at every turn: the sum of a random generator's digits.
.table
int rounds = 3000000
.code
main:
    mov $0, 0               // round
    mov $1, 1               // seed
    mov $2, 0               // sum
next:
    mul $1, $1, 1103515245
    add $1, $1, 12345
    div $3, $1, 65536
    mod $3, $3, 10
    add $2, $2, $3
    bxor $2, $2, $0
    add $0, $0, 1
    slt $3, $0, rounds
    brnz next, $3
    println $2
