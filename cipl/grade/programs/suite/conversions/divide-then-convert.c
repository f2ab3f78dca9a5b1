int main() {
    float x;
    x = 7 / 2;
    writeln(x);
    return 0;
}
