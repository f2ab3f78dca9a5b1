int a;

int set(int a) {
    a = 5;
    return a;
}

int main() {
    a = 1;
    writeln(set(2));
    writeln(a);
    return 0;
}
