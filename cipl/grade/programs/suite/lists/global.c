int list g;

int fill() {
    g = 3 : g;
    return 0;
}

int main() {
    g = NIL;
    fill();
    writeln(?g);
    return 0;
}
