/* In rounds, the costly arm is jumped over, and it holds a call that has become a loop. */
int mod(int a,int b){return a-a/b*b;}
int p(int n, int k) { if (n == 1) return 0; if (mod(n, 2)) return 1 + p(3 * n + 1 + k/(n+1) + k/(n+2) + k/(n+3) + k/(n+4), k); return 1 + p(n / 2, k); }
int main() { int i; int s; int n; int k; read(n); read(k); for (i = 1; i < n; i = i + 1) s = s + p(i, k); writeln(s); return 0; }
