int main() {
    /* one */ writeln(1); /* two ** / */
    return 0;
}
