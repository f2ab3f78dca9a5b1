// Calls, with nothing in common between them: what one call costs.
// Input: n.

int tak(int x, int y, int z) {
    if (y >= x) return z;
    return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y));
}

int main() {
    int n;
    read(n);
    writeln(tak(3 * n, 2 * n, n));
    return 0;
}
