"""`cipl-grade`: find the mistakes of someone else's C-IPL compiler.

    program -+-> their compiler -> TAC -> output -+-> verdict -> mark and causes -> reports
             +-> cipl -----------> TAC -> output -+

    submissions  unpacks what was handed in, and chooses the delivery
    building     finds the build and the command, and repairs what it may
    running      starts a compiler, in a copy of its folder and perhaps in a sandbox
    programs     what a compiler is given: the suite, a teacher's own programs and the probes
    judging      the verdict on one program, by its TAC or, at an early stage, by its messages
    marks        the points and the causes of one compiler
    classes      all that for each student: the class file, and what is kept for a regrade
    reports      the terminal, the files, the pages, Moodle's worksheet and Gradescope

Start reading at `grading_run.py`, or at `marks/grading.py` for a single compiler.
"""
