int list g;

int main() {
    g = NIL;
    g = 1 : g;
    g = 2 : g;
    %g;
    writeln(?g);
    return 0;
}
