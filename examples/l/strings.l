/* Reads names up to an empty line, and lists them forwards and backwards. */
const SEPARATOR = ', ';
string name, previous, forwards, backwards;
int count;
main
  readln(name);
  while (name != '') begin
    if (name == previous) then
      writeln('''', name, ''' again');
    else begin
      if (count > 0) then begin
        forwards = forwards + SEPARATOR;
        backwards = SEPARATOR + backwards;
      end
      forwards = forwards + name;
      backwards = name + backwards;
      count = count + 1;
    end
    previous = name;
    readln(name);
  end
  writeln(count, ' names: ', forwards);
  writeln('backwards: ', backwards);
end
