// Input is read by prefixes, and `scanc` skips white space.
.table
.code
    scani $0
    println $0
    scanf $0
    println $0
    scanc $0
    println $0
    scanc $0
    println $0
    scani $0
    println $0
    scanf $0
    println $0
    scanf $0                // just above a tie, which reading a double first would miss
    sub $0, $0, 16777216.0
    println $0
    scani $0
    println $0
