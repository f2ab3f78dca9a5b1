int one() {
    writeln(1 + );
    writeln(3);
    return 1;
}

int main() {
    writeln(1);
    writeln(one() + );
    return 0;
}
