int odd(int x) { return x - x / 2 * 2; }
float half(int x) { return x / 2.0; }

int main() {
    int n; int list l; float list out;
    for (n = 5; n > 0; n = n - 1) l = n : l;
    for (out = half >> odd << l; out != NIL; out = !out) writeln(?out);
    return 0;
}
