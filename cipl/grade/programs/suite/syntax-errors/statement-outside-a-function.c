writeln(1);

int main() {
    writeln(2);
    return 0;
}
