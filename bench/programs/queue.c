// Josephus's circle as a queue: take from the front of a list, and add at its end.
// Input: size, rounds.

int list enqueue(int list queue, int x) {
    if (queue == NIL) return x : NIL;
    return ?queue : enqueue(!queue, x);
}

int survivor(int n, int k) {
    int i; int list queue;
    for (i = n; i > 0; i = i - 1) queue = i : queue;
    for (; !queue != NIL; queue = !queue)
        for (i = 1; i < k; i = i + 1) queue = enqueue(!queue, ?queue);
    return ?queue;
}

int main() {
    int n; int rounds; int total;
    read(n); read(rounds);
    for (; rounds > 0; rounds = rounds - 1)
        total = total * 3 + survivor(n, rounds - rounds / 5 * 5 + 2);
    writeln(total);
    return 0;
}
