// Read a count and that many grades. Print their mean, and the grades above it in order.

float mean;

int above_mean(float grade) { return grade > mean; }

float list insert(float x, float list sorted) {
    if (sorted == NIL || x <= ?sorted) return x : sorted;
    return ?sorted : insert(x, !sorted);
}

int main() {
    int count; int i; float grade; float list grades;
    read(count);
    for (i = 0; i < count; i = i + 1) {
        read(grade);
        grades = insert(grade, grades);
        mean = mean + grade / count;
    }
    write("mean ");
    writeln(mean);
    for (grades = above_mean << grades; grades != NIL; %grades) writeln(?grades);
    return 0;
}
