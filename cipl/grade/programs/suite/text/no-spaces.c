int main(){int a;a=5;writeln(a-1);return 0;}
