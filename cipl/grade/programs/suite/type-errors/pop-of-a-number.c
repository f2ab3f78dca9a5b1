int main() {
    int n;
    n = 1;
    %n;
    return 0;
}
