int a;

int get() {
    return a;
}

int main() {
    a = 1;
    {
        int a;
        a = 2;
        writeln(get());
        writeln(a);
    }
    return 0;
}
