/* Shows bytes in binary, and a checksum that wraps at 256. The input is a count and the bytes. */
const SEED = 0h1F;
byte value, weight, checksum = SEED;
int count;
boolean odd;
main
  readln(count);
  while (count > 0) begin
    readln(value);
    checksum = checksum * 3 + value;
    write(value, ' = ');
    weight = 0h80;
    odd = false;
    while (weight > 0) begin
      if (value >= weight) then begin
        write(1);
        value = value - weight;
        odd = not odd;
      end
      else write(0);
      weight = weight / 2;
    end
    writeln(', odd parity: ', odd);
    count = count - 1;
  end
  writeln('checksum: ', checksum);
end
