float half(int n) {

    return n / 2.0;
}

int main() {
    int list l; float list halves;
    l = 2 : 4 : 7 : NIL;
    halves = half >> l;
    writeln(?halves);
    return 3;
}
