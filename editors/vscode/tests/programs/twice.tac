.table
int answer = 21
.code
twice:
    mul $0, #0, 2
    return $0
main:
    mema $1, 2
    mov $1[0], 1.5
    param answer
    call twice, 1
    pop answer
    println answer
