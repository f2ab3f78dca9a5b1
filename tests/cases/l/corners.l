const LOW = -32768; const SMALL = 200; const MASK = 0hff; const YES = true; const WORD = "a""b\n";
int low = LOW, one = -1, zero, self = self + 2, _a1 = self * 3;
byte b = 255 * 255 / 2, c = SMALL + MASK, d = 0 - 1, e = not b;
boolean t = YES;
main
  writeln(low / one, ' ', low / (-1), ' ', -low, ' ', low - 1, ' ', low * low);
  writeln(-32768 / 2, ' ', -low / 2, ' ', (-low) / 2, ' ', -32768 * 3 / 2);
  writeln((32767 + 1) / 2, ' ', 200 * 200 > 0, ' ', 32767 + 1 == LOW, ' ', not (256 * 256));
  writeln(b, ' ', c, ' ', d, ' ', e, ' ', d + d, ' ', -d, ' ', d * d, ' ', +d);
  writeln(not 0, not 5, not not 7, ' ', not t, ' ', t == false, ' ', t != (1 > 2));
  writeln(false and (1 / zero > 0), ' ', t or (1 / zero > 0), ' ', true or false and false);
  writeln(WORD, '"', self, _a1, '' == "");
  if (t) then if (not t) then write('no'); else writeln('inner');
  b = 7 //* a division, and then a comment */ 2;
  write(b, ' then ', 1 / zero);
end
