// Gauss's circle problem: the points of a grid that lie in a circle.
// Input: radius.

int main() {
    int radius; int x; int y; int inside;
    read(radius);
    for (x = -radius; x <= radius; x = x + 1)
        for (y = -radius; y <= radius; y = y + 1)
            if (x * x + y * y <= radius * radius) inside = inside + 1;
    writeln(inside);
    return 0;
}
