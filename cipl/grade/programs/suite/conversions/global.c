float g;

int main() {
    g = 5;
    writeln(g / 2);
    return 0;
}
