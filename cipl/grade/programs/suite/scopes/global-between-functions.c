int one() {
    return 1;
}

int g;

int main() {
    g = one();
    writeln(g);
    return 0;
}
