"""From source text to IR. The folders are the stages, and `front_end` lists them in order.

The rest of the project uses only `analysis`, which is the result.
"""
