int main() {
    float x;
    read(x);
    writeln(x);
    return 0;
}
