"""What the compiler knows about a program, as text, JSON, DOT and HTML."""
