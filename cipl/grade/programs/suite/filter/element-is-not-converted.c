int large(int n) {
    return n > 5;
}

int main() {
    float list l;
    l = NIL;
    l = 7.5 : l;
    l = large << l;
    writeln(?l);
    return 0;
}
