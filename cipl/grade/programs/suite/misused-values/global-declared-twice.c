int a;
float a;

int main() {
    writeln(1);
    return 0;
}
