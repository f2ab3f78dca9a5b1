int main() {
    int _a;
    int b_2;
    _a = 1;
    b_2 = 2;
    writeln(_a);
    writeln(b_2);
    return 0;
}
