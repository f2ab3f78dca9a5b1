int loud() {
    writeln(9);
    return 0;
}

int main() {
    writeln(1 || loud());
    return 0;
}
