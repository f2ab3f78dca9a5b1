// The ways to climb a staircase, one, two or three stairs at a time.
// Input: stairs.

int left_after(int stairs, int stride) { return stairs - stride; }

int ways(int stairs) {
    int stride; int count;
    if (stairs < 0) return 0;
    if (stairs == 0) return 1;
    for (stride = 1; stride <= 3; stride = stride + 1)
        count = count + ways(left_after(stairs, stride));
    return count;
}

int main() {
    int stairs;
    read(stairs);
    writeln(ways(stairs));
    return 0;
}
