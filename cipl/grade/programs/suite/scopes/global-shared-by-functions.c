int g;

int set() {
    g = 2;
    return 0;
}

int main() {
    g = 1;
    set();
    writeln(g);
    return 0;
}
