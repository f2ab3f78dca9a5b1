"""From a compiler's output to verdicts and marks."""
