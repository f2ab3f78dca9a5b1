float half(float x) {
    return x / 2.0;
}

int main() {
    writeln(half(5));
    return 0;
}
