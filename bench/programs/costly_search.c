// The first number whose digits, squared and added, reach a sum: a search whose test loops.
// Input: the largest sum.

int squared_digits(int n) {
    int sum; int digit;
    for (; n > 0; n = n / 10) {
        digit = n - n / 10 * 10;
        sum = sum + digit * digit;
    }
    return sum;
}

int first_to_reach(int wanted) {
    int n;
    for (n = 1; n < 1000000000; n = n + 1) if (squared_digits(n) >= wanted) return n;
    return 0;
}

int main() {
    int largest; int wanted; int h;
    read(largest);
    for (wanted = 1; wanted <= largest; wanted = wanted + 5) h = h * 31 + first_to_reach(wanted);
    writeln(h);
    return 0;
}
