int other() {
    int a;
    a = 2;
    return a;
}

int main() {
    int a;
    a = 1;
    writeln(other());
    writeln(a);
    return 0;
}
