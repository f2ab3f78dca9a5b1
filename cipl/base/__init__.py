"""What every part shares: source text, messages, faults, limits and the console."""
