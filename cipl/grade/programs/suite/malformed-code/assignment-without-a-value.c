int main() {
    int a;
    a = ;
    return 0;
}
