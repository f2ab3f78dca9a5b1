// Every literal form and escape.
.table
int numbers[] = {0, 010, 0x1F, 0XcafeBABE, -7, +7, 12u, 3LL, 4294967297, 99999999999999999999}
float reals[] = {1.5, .25, 2., 1e3, -2.5E-3f, 0x1.8p1, 0x.8P0, 1e50, 1e-50, 16777217.0, 1234567.0}
char text[] = "a\tb\\\"\'\?\a\b\f\r\v\65\0101\x41 // é\n"
char letters[3] = {'x', 'yz', '\n'}
.code
    mov $0, &numbers
next:
    mov $2, $0[$1]
    print $2
    print ' '
    add $1, $1, 1
    slt $3, $1, 47
    brnz next, $3
    println letters
    println ','
