// Minima and maxima with their places, and alternating sums, on ties and extremes.
// Input: list lengths, then -1. Each runs on four kinds of data.
int seed;
int random() { seed = seed * 1103515245 + 12345; if (seed < 0) return -(seed / 32768); return seed / 32768; }
int rem_(int a, int b) { return a - a / b * b; }
int H(int list l) { int s; for (; l != NIL; %l) s = s * 31 + ?l + s / 1024 + 1; return s; }
int B(float x) { int r; if (x != x) return 7; if (x == 0) return 1 + (1 / x < 0); r = x * 4096; return r + (x > 0); }
int F(float list l) { int s; for (; l != NIL; %l) s = s * 31 + B(?l) + s / 1024 + 1; return s; }
int X(float x) { write(x); write(" "); return B(x); }
int first(int list l) { if (l) return ?l; return 0; }
int item(int data) { int r; r = random();
  if (data == 0) return r; if (data == 1) return rem_(r, 9) - 4;
  if (data == 2) { if (rem_(r, 300) == 0) return 77; return rem_(r, 70); }
  if (rem_(r, 11) == 0) return -2147483648; if (rem_(r, 11) == 1) return 2147483647; if (rem_(r, 11) == 2) return -1; return r * 65539; }
float real(int data) { int r; r = random();
  if (data == 0) return r / 64.0; if (data == 1) return (rem_(r, 3) - 1) * 0.0;
  if (data == 2) return (rem_(r, 9) - 4) / 3.0;
  r = rem_(r, 200); if (r == 0) return 0.0 / 0.0; if (r == 1) return 1.0 / 0.0; if (r == 2) return -1.0 / 0.0; if (r == 3) return 1e-42; if (r == 4) return 3e9; return (r - 100) * 0.7; }
int list forward(int n, int data) { if (n == 0) return NIL; return item(data) : forward(n - 1, data); }
int list junk;
int list ints(int n, int data, int how) { int list l;
  if (how == 1) return forward(n, data);
  if (how == 2) { for (l = ints(n + 5, data, 0); how < 7; how = how + 1) { %l; seed = seed / 3 + 1; } return l; }
  for (; n > 0; n = n - 1) { if (how == 3 && rem_(random(), 37) == 0) junk = 0 : l; l = item(data) : l; } return l; }
float list reals(int n, int data) { float list l; for (; n > 0; n = n - 1) l = real(data) : l; return l; }
float max_mixed2_am(int list l) { float b; int at; for (; l; %l) { if (?l > b) { b = ?l; at = ?l; } } return b - at; }
int closest_abs(int x) { if (x < 0) return -x; return x; }
int closest_cl(int list l, int t) { int b; int d; d = 2147483647; for (; l; %l) if (closest_abs(?l - t) < d) { d = closest_abs(?l - t); b = ?l; } return b; }
int closest2_abs(int x) { if (x < 0) return -x; return x; }
int closest2_cl(int list l, int t) { int b; for (; l; %l) if (closest2_abs(?l - t) < closest2_abs(b - t)) b = ?l; return b; }
int max_exit_am(int list l) { int b; int i; int at; for (; l; %l) { if (?l > b) { b = ?l; at = i; } if (?l == 77) return at + b; i = i + 1; } return -at; }
int minmax_shared_at_am(int list l) { int a; int b; int i; int at; for (; l; %l) { if (?l > b) { b = ?l; at = i; } if (?l < a) { a = ?l; at = -i; } i = i + 1; } return at + a + b; }
int alt_sum_al(int list l) { if (l == NIL) return 5; return ?l - alt_sum_al(!l); }
int alt_sum2_al(int list l) { int s; for (; l; %l) s = ?l - s; return s; }
int size; int read_n() { read(size); return 0; }
int main() { int n; int k; int i; int data; int list l; int list m; int list up; float list f; float list g; 
for (read_n(); size >= 0; read_n()) for (data = 0; data < 4; data = data + 1) { n = size; k = rem_(random(), 5);
l = ints(n, data, rem_(random(), 4)); m = ints(n + k * 1, data, rem_(random(), 4)); f = reals(n, data); g = reals(n, data); up = NIL; for (i = n; i > 0; i = i - 1) { up = i : up; seed = seed / 2 + i; }
write("n "); write(n); write(" data "); writeln(data);
write("max_mixed2 "); writeln(X(max_mixed2_am(l)));
write("closest "); writeln(closest_cl(l, k));
write("closest2 "); writeln(closest2_cl(l, k));
write("max_exit "); writeln(max_exit_am(l));
write("minmax_shared_at "); writeln(minmax_shared_at_am(l));
write("alt_sum "); writeln(alt_sum_al(l));
write("alt_sum2 "); writeln(alt_sum2_al(l));
 writeln(H(l) + H(m) + F(f)); } return 0; }
