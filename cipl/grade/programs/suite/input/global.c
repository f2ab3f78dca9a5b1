int g;

int main() {
    read(g);
    writeln(g);
    return 0;
}
