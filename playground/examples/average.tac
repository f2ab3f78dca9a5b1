.table
int a
int b
float average
.code
main:
    scani a
    scani b
    add $0, a, b
    div $1, $0, 2
    inttofl average, $1
    println average
