// Walks that look ahead, and counters that end at the limits of an int.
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
int lookahead4_al(int list l) { int s; for (; l && !l && !!l && !!!l; %l) s = s * 3 + ?l + ?!!!l; return s; }
int lookahead_cond_al(int list l) { int s; for (; l; %l) { if (!l == NIL) s = s + 1000; else if (!!l == NIL) s = s * 5; else s = s + ?l; } return s; }
int wrap_count_al(int a, int n) { int list r; int i; for (i = a; i != a + n; i = i + 1) r = i / 3 : r; return H(r); }
int wrap_le_al(int a, int b) { int list r; for (; a <= b; a = a + 1) r = a : r; return H(r); }
int wrap_pos_al(int a) { int list r; for (; a > 0; a = a + 3) r = a : r; return H(r); }
int wrap_down_al(int a) { int list r; for (; a - 2 < 0; a = a - 5) r = a : r; return H(r); }
int wide_range_al(int a, int b) { int list r; for (; a < b; a = a + 10000000) r = a : r; return H(r); }
int size; int read_n() { read(size); return 0; }
int main() { int n; int k; int i; int data; int list l; int list m; int list up; float list f; float list g; 
for (read_n(); size >= 0; read_n()) for (data = 0; data < 4; data = data + 1) { n = size; k = rem_(random(), 5);
l = ints(n, data, rem_(random(), 4)); m = ints(n + k * 1, data, rem_(random(), 4)); f = reals(n, data); g = reals(n, data); up = NIL; for (i = n; i > 0; i = i - 1) { up = i : up; seed = seed / 2 + i; }
write("n "); write(n); write(" data "); writeln(data);
write("lookahead4 "); writeln(lookahead4_al(l));
write("lookahead_cond "); writeln(lookahead_cond_al(l));
write("wrap_count "); writeln(wrap_count_al(2147483647 - n / 2, n));
write("wrap_le "); writeln(wrap_le_al(2147483646 - n, 2147483646));
write("wrap_pos "); writeln(wrap_pos_al(2147483647 - n * 3));
write("wrap_down "); writeln(wrap_down_al(-2147483647 + n * 5));
write("wide_range "); writeln(wide_range_al(-2000000000, 2000000000 - n));
 writeln(H(l) + H(m) + F(f)); } return 0; }
