// The stack is one for all calls, so a routine can take what its caller pushed.
.table
int turns = 40
.code
steal:
    pop $0
    pop $1
    sub $0, $0, $1
    push $0
    return $0
sometimes:
    mod $0, #0, 3
    brz nothing, $0
    return #0
nothing:
    return
main:
    push turns
    push 100
    call steal
    param turns
    call sometimes, 1
    pop $0
    print $0
    print ' '
    sub turns, turns, 1
    brnz main, turns
    println $s
