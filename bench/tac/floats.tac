// Float arithmetic: the logistic map, and the sum of its values.
.table
float rate = 3.9
.code
main:
    mov $0, 3000000         // rounds left
    mov $1, 0.5             // value
    mov $2, 0.0             // sum
next:
    sub $3, 1.0, $1
    mul $3, $3, $1
    mul $1, $3, rate
    div $3, $1, 3.0
    add $2, $2, $3
    sub $0, $0, 1
    brnz next, $0
    println $2
