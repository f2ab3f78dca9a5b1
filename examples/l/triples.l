/* The Pythagorean triples whose sides are at most the input, each with a bar as long as its first. */
int limit, a = 1, b, c, i;
main
  readln(limit);
  while (a <= limit) begin
    b = a;
    while (b <= limit) begin
      c = b;
      while ((c < limit) and (c * c < a * a + b * b)) c = c + 1;
      if (c * c == a * a + b * b) then begin
        write(a, ' ', b, ' ', c, ' ');
        i = 0;
        while (i < a) begin
          write('*');
          i = i + 1;
        end
        writeln('');
      end
      b = b + 1;
    end
    a = a + 1;
  end
end
