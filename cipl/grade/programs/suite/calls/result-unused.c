int say(int n) {
    writeln(n);
    return 0;
}

int main() {
    say(1);
    say(2);
    return 0;
}
