"""`cipl-grade`: find the mistakes of someone else's C-IPL compiler.

    program -+-> their compiler -> TAC -> output -+-> verdict -> explanation -> reports
             +-> cipl -----------> TAC -> output -+

A submission is unpacked in `submissions`, made to work in `building`, started in `running`, given
the `programs`, and marked in `judging`. `classes` does that for each student, and `reports` tells.
Start reading at `grading_run.py`, or at `judging/grading.py` for a single compiler.
"""
