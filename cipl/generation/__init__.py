"""Random C-IPL programs, and shrinking one to the few lines that matter."""
