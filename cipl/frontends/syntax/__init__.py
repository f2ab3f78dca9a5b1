"""From text to tokens, and from tokens to a tree, with PLY."""
