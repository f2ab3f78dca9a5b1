int a;

int set() {
    a = 1;
    return 0;
}

int get() {
    return a;
}

int main() {
    int a;
    set();
    a = 2;
    writeln(get());
    writeln(a);
    return 0;
}
