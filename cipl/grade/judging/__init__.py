"""From what a compiler makes of one program to a verdict. Start reading at `attempts.py`."""
