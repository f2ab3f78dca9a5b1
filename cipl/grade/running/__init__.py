"""Building and running a student's compiler."""
