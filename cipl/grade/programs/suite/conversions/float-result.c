int whole() {
    return 2.75;
}

int main() {
    writeln(whole());
    return 0;
}
