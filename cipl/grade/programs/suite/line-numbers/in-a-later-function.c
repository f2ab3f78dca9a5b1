int one() {
    return 1;
}

int two() {
    return 2;
}

int main() {
    writeln(one() @ 2);
    return 0;
}
