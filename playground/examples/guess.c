// The program asks for input when it needs some.
// Type your answers under its output.

int main() {
    int secret; int guess; int tries;
    secret = 37;
    writeln("I am thinking of a number from 1 to 100.");
    for (tries = 0; guess != secret; tries = tries + 1) {
        write("Your guess: ");
        read(guess);
        if (guess < secret) writeln("Higher.");
        if (guess > secret) writeln("Lower.");
    }
    write("Right! Guesses: ");
    writeln(tries);
    return 0;
}
