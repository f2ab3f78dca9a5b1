int one() {
    return a;
}

int main() {
    writeln(one());
    writeln(b);
    return 0;
}
