int one() {
    return 1 @ 0;
}

int main() {
    writeln(one() $ 2);
    return 0;
}
