int main() {
    int the_number_of_students_in_the_first_class;
    int the_number_of_students_in_the_first_year;
    the_number_of_students_in_the_first_class = 1;
    the_number_of_students_in_the_first_year = 2;
    writeln(the_number_of_students_in_the_first_class);
    return 0;
}
