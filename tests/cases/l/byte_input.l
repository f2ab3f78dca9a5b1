int n; byte b; string s;
main
  readln(n); readln(s); writeln(n, '[', s, ']');
  readln(b); writeln(b);
  readln(b); writeln(b);
end
