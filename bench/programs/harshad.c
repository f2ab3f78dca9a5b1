// Harshad numbers, which their sum of digits divides, with every variable and constant a global.
// Input: limit.

int BASE; int TRACE; int limit; int number; int rest; int sum; int found; int quotient; int remainder;

int divide(int a, int b) {
    quotient = a / b;
    remainder = a - quotient * b;
    return remainder;
}

int main() {
    BASE = 10; TRACE = 0;
    read(limit);
    for (number = 1; number <= limit; number = number + 1) {
        sum = 0;
        for (rest = number; rest > 0; rest = quotient) {
            sum = sum + divide(rest, BASE);
            if (TRACE) { writeln(sum); TRACE = TRACE - 1; }
        }
        if (divide(number, sum) == 0) found = found + 1;
    }
    writeln(found);
    return 0;
}
