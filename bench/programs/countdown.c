// A search that replaces two numbers of a short list by their sum, difference or product.
// Input: size, rounds.

int list remove(int i, int list l) {
    if (i == 0) return !l;
    return ?l : remove(i - 1, !l);
}

int ways(int goal, int list numbers) {
    int count; int i; int j; int list a; int list b; int list others; int list rest;
    if (!numbers == NIL) return ?numbers == goal;
    for (a = numbers; a != NIL; a = !a) {
        others = remove(i, numbers);
        j = 0;
        for (b = others; b != NIL; b = !b) {
            rest = remove(j, others);
            count = count + ways(goal, ?a - ?b : rest);
            if (i <= j) count = count + ways(goal, ?a + ?b : rest) + ways(goal, ?a * ?b : rest);
            j = j + 1;
        }
        i = i + 1;
    }
    return count;
}

int main() {
    int n; int rounds; int total; int list numbers;
    read(n); read(rounds);
    for (; n > 0; n = n - 1) numbers = n : numbers;
    for (; rounds > 0; rounds = rounds - 1) total = total * 3 + ways(rounds, numbers);
    writeln(total);
    return 0;
}
