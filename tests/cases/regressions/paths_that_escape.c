// Searches whose list of choices is kept in a global, returned, or passed twice.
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
int list keep_best_best;
int list keep_best_cut(int list l, int n) { if (l == NIL || n == 0) return NIL; return ?l : keep_best_cut(!l, n - 1); }
int keep_best_go(int d, int list p) { int i; int s; if (d == 0) { if (random() < 9000) keep_best_best = p; return H(p) + H(keep_best_best); } for (i = 0; i < 3; i = i + 1) s = s * 3 + keep_best_go(d - 1, i : p); return s + H(p); }
int list from_global_best;
int from_global_set(int k) { for (from_global_best = NIL; k > 0; k = k - 1) from_global_best = k : from_global_best; return 0; }
int from_global_go(int d, int list p) { int i; int s; if (d == 0) { i = random(); if (i < 4000) from_global_best = p; else if (i < 9000) from_global_best = NIL; else if (i < 20000) from_global_best = 7 : from_global_best; else if (i < 25000 && from_global_best) %from_global_best; return H(p) + H(from_global_best); } for (i = 0; i < 3; i = i + 1) s = s * 3 + from_global_go(d - 1, i : p); return s + H(p); }
int list read_global_best;
int read_global_set(int k) { for (read_global_best = NIL; k > 0; k = k - 1) read_global_best = k : read_global_best; return 0; }
int read_global_go(int d, int list p) { int i; int s; int list q; if (d == 0) { q = 9 : read_global_best; return H(q) + H(p) + H(8 : q); } for (i = 0; i < 3; i = i + 1) s = s * 3 + read_global_go(d - 1, i : p); return s + H(p); }
int same_twice_go(int d, int list p, int list q) { if (d == 0) return H(p) * 3 + H(q); return same_twice_go(d - 1, d : p, q) + same_twice_go(d - 1, p, -d : q) * 5 + same_twice_go(d - 1, 1 : p, 2 : q); }
int same_twice_tw(int k) { int list l; for (; k > 0; k = k - 1) l = k : l; return same_twice_go(4, l, l) + H(l); }
int swap_paths_go(int d, int list p, int list q) { if (d == 0) return H(p) * 3 + H(q); return swap_paths_go(d - 1, d : q, p) + swap_paths_go(d - 1, 3 : p, 4 : p) * 5 + swap_paths_go(d - 1, 1 : p, p); }
int swap_paths_tw(int k) { int list l; for (; k > 0; k = k - 1) l = k : l; return swap_paths_go(4, l, l) + H(l); }
int list returns_path_go(int d, int list p) { int i; int list r; int list b; if (d == 0) { if (random() < 5000) return p; return NIL; } for (i = 0; i < 3; i = i + 1) { r = returns_path_go(d - 1, i : p); if (r != NIL && (b == NIL || H(r) > H(b))) b = r; } return b; }
int list returns_tail_go(int d, int list p) { int list r; int list b; if (d == 0) return !p; r = returns_tail_go(d - 1, d : p); b = returns_tail_go(d - 1, -d : p); if (random() < 30000) return H(b) : r; return b; }
int size; int read_n() { read(size); return 0; }
int main() { int n; int k; int i; int data; int list l; int list m; int list up; float list f; float list g; 
for (read_n(); size >= 0; read_n()) for (data = 0; data < 4; data = data + 1) { n = size; k = rem_(random(), 5);
l = ints(n, data, rem_(random(), 4)); m = ints(n + k * 1, data, rem_(random(), 4)); f = reals(n, data); g = reals(n, data); up = NIL; for (i = n; i > 0; i = i - 1) { up = i : up; seed = seed / 2 + i; }
write("n "); write(n); write(" data "); writeln(data);
write("keep_best "); writeln(keep_best_go(4, keep_best_cut(l, 40)) + H(keep_best_best));
write("from_global "); writeln(from_global_go(4, from_global_best) + H(from_global_best) + from_global_set(k));
write("read_global "); writeln(read_global_set(k) + read_global_go(4, read_global_best) + H(read_global_best));
write("same_twice "); writeln(same_twice_tw(k));
write("swap_paths "); writeln(swap_paths_tw(k));
write("returns_path "); writeln(H(returns_path_go(5, k : NIL)));
write("returns_tail "); writeln(H(returns_tail_go(5, k : NIL)));
 writeln(H(l) + H(m) + F(f)); } return 0; }
