int main() {
    int integer;
    int form;
    integer = 1;
    form = 2;
    writeln(integer);
    writeln(form);
    return 0;
}
