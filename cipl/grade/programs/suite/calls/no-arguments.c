int five() {
    return 5;
}

int main() {
    writeln(five());
    return 0;
}
