int main() {
    float x;
    x = 1.5;
    writeln(-x);
    return 0;
}
