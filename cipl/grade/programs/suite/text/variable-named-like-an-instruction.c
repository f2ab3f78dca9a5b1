int mod;

int main() {
    mod = 3;
    writeln(mod);
    return 0;
}
