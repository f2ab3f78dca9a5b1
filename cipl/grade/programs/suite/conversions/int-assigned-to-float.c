int main() {
    float x;
    x = 7;
    writeln(x / 2.0);
    return 0;
}
