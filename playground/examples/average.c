// A compiler made the TAC from this program.
// Press Check to find its mistake.

int main() {
    int a; int b; float average;
    read(a);
    read(b);
    average = (a + b) / 2.0;
    writeln(average);
    return 0;
}
