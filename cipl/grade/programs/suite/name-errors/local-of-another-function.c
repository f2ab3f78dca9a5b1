int other() {
    int a;
    a = 1;
    return a;
}

int main() {
    writeln(a);
    return 0;
}
