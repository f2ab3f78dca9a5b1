"""Judge what a compiler made of a program. Nothing here starts a process, so a browser can too."""

from __future__ import annotations

from typing import NamedTuple

from cipl.base.source import Source
from cipl.grade.judging.excerpts import brief, messages
from cipl.grade.judging.messages import first_complaint, printed_lines, quoting
from cipl.grade.judging.results import Result, Symptom, Verdict
from cipl.grade.judging.tac.explaining import explain, summarise
from cipl.grade.judging.tac.symptoms import symptoms_of
from cipl.grade.judging.tac.verdicts import Run, limits_for, run_tac, verdict_on
from cipl.grade.programs.cases import Case, Sample
from cipl.grade.programs.stages import Mistake
from cipl.grade.running.endings import Bounds, Ending, Product, last_words, unless_empty


class Trial(NamedTuple):
    """A verdict, with what is needed to explain it."""

    verdict: Verdict
    product: Product
    run: Run | None = None


def trial_of(case: Case, product: Product, bounds: Bounds) -> Trial:
    if product.ending.accident:
        return Trial(Verdict.CRASHED, product)
    if case.error:
        return Trial(Verdict.ACCEPTED if product.is_accepted else Verdict.RIGHT, product)
    if not product.tac:
        return Trial(Verdict.REJECTED, product)
    run = run_tac(case, product.name, product.tac, bounds)
    verdict = verdict_on(case, run)
    is_wrong = verdict not in (Verdict.RIGHT, Verdict.UNPORTABLE)
    if is_wrong and product.is_disowned:
        return Trial(Verdict.REJECTED, product)  # It wrote this before it reported an error.
    return Trial(verdict, product, run)


def explained(case: Case, trial: Trial, bounds: Bounds) -> Result:
    verdict, product, run = trial
    result = Result(case.sample, verdict)
    if run and run.program:
        opcodes = sorted({each.opcode.value for each in run.program.instructions})
        result = result._replace(opcodes=tuple(opcodes))
    if verdict is Verdict.RIGHT:
        return result
    if run:
        explanation = explain(case, run, limits_for(case, bounds))
        return result._replace(
            summary=summarise(run), explanation=explanation, symptoms=symptoms_of(run)
        )
    if verdict is Verdict.ACCEPTED:
        return accepted(case, case.mistakes[0], "made TAC", "makes TAC in spite of the error")
    if verdict is Verdict.CRASHED:
        return crashed(case.sample, product.ending)
    return _rejected(case.sample, product)


def crashed(sample: Sample, ending: Ending) -> Result:
    summary = f"it {ending.accident}"
    explanation = f"The compiler {ending.accident}.{_printed(ending)}"
    symptom = Symptom(f"the compiler {ending.accident}")
    # An exception, a failed assertion or the C library may have said why.
    if ending.crash and (said := printed_lines(ending._replace(stdout=b""))):
        symptom = quoting(symptom.clause, said[-1], sample.text)
    result = Result(sample, Verdict.CRASHED, summary, explanation, ending.timed_out, (symptom,))
    is_caught = b"ERROR: AddressSanitizer" in ending.stderr
    is_signalled = not ending.excess and (is_caught or ending.crash.startswith("SIG"))
    return result._replace(is_signalled=is_signalled)


def _rejected(sample: Sample, product: Product) -> Result:
    ending, what = product.ending, "made no TAC"
    if product.is_disowned and product.tac:
        what = f"ended with status {ending.status}, which it does not for other programs"
    symptom = Symptom("the compiler makes no TAC, and reports no error", gist="nothing")
    if message := first_complaint(ending, sample.text):
        symptom = quoting("the compiler rejects what is valid", message, sample.text)
    explanation = f"The compiler {what}.{_printed(ending)}"
    return Result(sample, Verdict.REJECTED, f"it {what}", explanation, symptoms=(symptom,))


def _printed(ending: Ending) -> str:
    return f" It printed:\n{words}" if (words := last_words(ending)) else "\n"


def accepted(case: Case, mistake: Mistake, deed: str, clause: str) -> Result:
    sample, message = case.sample, brief(mistake.error.message)
    error = messages([mistake.error], Source(sample.name, sample.text))
    explanation = f"The compiler {deed}, but the program has this error:\n{error}"
    symptom = Symptom(f"the compiler {clause}", f'"{message}"', gist=mistake.error.code)
    return Result(sample, Verdict.ACCEPTED, message, explanation, symptoms=(symptom,))


def compare(case: Case, name: str, tac: bytes, bounds: Bounds) -> Result:
    """Judge TAC that has been made already."""
    product = Product(Ending(0, b"", b""), unless_empty(tac), name)
    return explained(case, trial_of(case, product, bounds), bounds)
