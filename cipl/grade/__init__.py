"""`cipl-grade`: find the mistakes of someone else's C-IPL compiler.

    program -+-> their compiler -> TAC -> output -+-> verdict -> explanation -> reports
             +-> cipl -----------> TAC -> output -+

Start reading at `grading.py`.
"""
