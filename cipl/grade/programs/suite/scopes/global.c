int g;

int main() {
    g = 4;
    writeln(g);
    return 0;
}
