// Arrays, and variables in the table: count the primes below a million.
.table
int limit = 1000000
int count
int number
.code
main:
    mema $0, limit
    mov number, 2
candidate:
    mov $1, $0[number]
    brnz done, $1
    add count, count, 1
    mov $2, number
strike:
    mov $0[$2], 1
    add $2, $2, number
    slt $3, $2, limit
    brnz strike, $3
done:
    add number, number, 1
    slt $3, number, limit
    brnz candidate, $3
    println count
