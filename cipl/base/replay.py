"""What one engine hands to the next, so that a program can start again without anyone noticing.

A source program is a function of its input. Given the same input again, it writes the same output.
"""


class Replay:
    def __init__(self) -> None:
        self.input = bytearray()
        """All that has been read. The next engine takes this before it reads any more."""
        self.input_ended = False
        """It must then read no more at all, since a terminal would wait for another end."""
        self.output_bytes = 0
        """How many have been written. The next engine drops so many."""
        self.seconds_waited = 0.0
        """For input and output. That is not done again, but it counts towards the time limit."""
