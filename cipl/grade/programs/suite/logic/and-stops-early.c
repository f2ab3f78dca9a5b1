int loud() {
    writeln(9);
    return 1;
}

int main() {
    writeln(0 && loud());
    return 0;
}
