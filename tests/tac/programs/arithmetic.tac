.code
    add $0, 2147483647, 1
    println $0
    minus $0, $0
    println $0
    mul $0, 65537, 65537
    println $0
    div $0, -7, 2
    println $0
    mod $0, -7, 2
    println $0
    mod $0, 7, -2
    println $0
    shl $0, 3, 63
    println $0
    shr $0, -8, 33
    println $0
    bnot $0, 5
    println $0
    and $0, 256, 1          // both are cut to a char
    println $0
    or $0, 0.5, 0.0
    println $0
    add $0, 'a', '\200'
    println $0
    slt $0, '\xff', 'a'     // a char is signed, and so is the result a char
    add $0, $0, '0'
    println $0
    add $0, 16777216.0, 1.0
    sub $0, $0, 16777216.0
    println $0
    div $0, -1.0, 0.0
    println $0
    fltoint $0, $0
    println $0
    fltoch $0, 321.9
    println $0
    chtofl $0, '\xfe'
    println $0
    mov $0, 66
    chtoint $0, 'a'         // copies nothing
    println $0
