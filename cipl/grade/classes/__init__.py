"""A whole class: who is in it, grading each student, and what is kept for the next run."""
