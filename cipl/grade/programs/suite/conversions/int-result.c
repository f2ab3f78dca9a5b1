float seven() {
    return 7;
}

int main() {
    writeln(seven() / 2);
    return 0;
}
