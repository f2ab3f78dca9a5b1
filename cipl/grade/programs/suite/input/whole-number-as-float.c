int main() {
    float x;
    read(x);
    writeln(x / 2.0);
    return 0;
}
