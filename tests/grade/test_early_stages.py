"""The first three deliveries: learning a compiler's messages, and judging its errors."""

import json
from functools import cache

import pytest

from cipl.base.source import Source
from cipl.grade.command import main
from cipl.grade.judging import attempts
from cipl.grade.judging.early_stages.learning import NotLearnt, learn
from cipl.grade.judging.results import Verdict
from cipl.grade.marks.causes import causes_of
from cipl.grade.programs import built_in, probes
from cipl.grade.programs.cases import Sample, check
from cipl.grade.programs.stages import Stage, mistakes_of
from cipl.grade.running.endings import Ending
from cipl.languages import C_IPL, LANGUAGES, L, analyse
from tests.grade.students import COMMAND, student

LEXICAL, SYNTAX, SEMANTIC, _ = Stage
WORDS = {
    LEXICAL: ["simbolo desconhecido"],
    SYNTAX: ["token inesperado PV", "token inesperado ABRE", "token inesperado ELSE"],
    SEMANTIC: ["variavel nao declarada", "tipos incompativeis", "ja existe", "argumentos demais"],
}
TOKENS = "Linha {line}, coluna {column}: {category} {text}\n"
STYLES = {
    "plain": ("Erro na linha {line}: {words}\n", "", ""),
    "like gcc": ("graded.c:{line}:{column}: error: {words}\n {line} | code\n", "", ""),
    "no word for an error": ("({line}:{column}) {words}\n", "", "fim\n"),
    "among tokens": ("Linha {line}, coluna {column}: ERRO {words}\n", TOKENS, "{count} erros\n"),
    "among tokens, no word": ("Linha {line}, coluna {column}: {words}\n", TOKENS, ""),
    "position after": (
        "ERRO: {words}\nLinha {line}, coluna {column}\n",
        TOKENS,
        "Erros: {count}\n",
    ),
    "position before": ("{line}\n{words}\n", "", "{lines} linhas compiladas.\n"),
    "brackets last": ("ERROR: {words} [{line}, {column}]\n", "", "Ended with {count} errors\n"),
    "number last": ("erro, {words}: {line}\n", "", "Total de erros: {count}\n"),
    "column first": ("[{column},{line}] erro: {words}\n", "[{column},{line}] {text}\n", ""),
    "colours": ("|Linha: \x1b[1;32:40m{line}\x1b[0m\t|\x1b[31mERRO LÉXICO {words}\n", "", ""),
    "no line ends": ("Erro na linha {line}: {words}. ", "", ""),
    "tokens on one line": (
        "Erro na linha {line}: {words}\n",
        "<um token {category}, que e {text}> ",
        "",
    ),
    "padded": ("L{line:04} C{column:03} Falha: {words}\n", "L{line:04} C{column:03} {text}\n", ""),
}


@cache
def analysed(text, language):
    analysis = analyse(Source("a", text), language)
    return analysis, mistakes_of(analysis)


def compiler(stage, style="plain", change=lambda mistakes, text: mistakes, shift=0):
    """It finds the mistakes that cipl finds, and prints them in one of the styles."""
    message, token, summary = STYLES[style]

    def run(sample):
        analysis, mistakes = analysed(sample.text, sample.language)
        found = change([each for each in mistakes if each.stage <= stage], sample.text)
        rows = [
            (t.span[:2], token.format(**t.span._asdict(), category=t.category, text=t.text))
            for t in analysis.tokens
            if t.category != "invalid" and not t.damaged
        ]
        for each in found:
            span, words = each.error.span, WORDS[each.stage]
            words = words[
                (int(each.error.code[1:]) + span.column * (each.stage is SYNTAX)) % len(words)
            ]
            text = message.format(line=span.line + shift, column=span.column, words=words)
            rows.append((span[:2], text))
        printed = "".join(text for _, text in sorted(rows))
        printed += summary.format(count=len(found), lines=sample.text.count("\n"))
        return Ending(0, printed.encode(), b"")

    return run


@cache
def suite(stage):
    return list(map(check, built_in.suite(stage)))


@pytest.fixture
def graded(monkeypatch):
    def graded(run, stage, cases=None, language=C_IPL, pattern=""):
        monkeypatch.setattr(attempts, "run_sample", lambda ready, sample: run(sample))
        format = learn(run, language, stage, pattern)
        results = [attempts.judge_early(None, c, stage, format) for c in cases or suite(stage)]
        graded.causes = causes_of(results, lambda result: 1)
        return {each.sample.name: each.verdict for each in results if not each.is_right}

    return graded


@pytest.mark.parametrize("stage", [LEXICAL, SYNTAX, SEMANTIC])
def test_each_stage_has_thirty_programs_of_its_own_and_some_with_several_mistakes(stage):
    own = [case for case in suite(stage) if case.mistakes and case.mistakes[0].stage is stage]
    assert len(own) >= 30
    assert sum(len(case.mistakes) > 1 for case in own) >= 5
    for case in suite(stage):  # None may go either way.
        assert not any(each.earliest <= stage < each.stage for each in case.mistakes)
        assert bool(case.sample.repaired) == bool(case.mistakes)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    "stage", [LEXICAL, *(pytest.param(each, marks=pytest.mark.slow) for each in (SYNTAX, SEMANTIC))]
)
def test_a_right_compiler_is_understood_in_any_style(graded, stage, style):
    assert graded(compiler(stage, style), stage) == {}


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda each: each.name)
def test_the_probes_are_what_they_claim(language):
    for valid in probes.plain(language), probes.plain(language, 137), probes.varied(language):
        assert check(valid).mistakes == ()
    earlier = []
    for stage in LEXICAL, SYNTAX, SEMANTIC:
        for statement in probes.mistakes(language, stage)[len(earlier) :]:
            mistake = check(probes.plain(language, 137, statement)).mistakes[0]
            assert (mistake.stage, mistake.error.span.line) == (stage, 137), statement
        earlier = probes.mistakes(language, stage)


def test_being_off_by_one_is_one_cause(graded):
    failures = graded(compiler(LEXICAL, "among tokens", shift=-1), LEXICAL)
    assert len(failures) >= 30
    [cause] = graded.causes
    assert "places the error too early: by 1 line" in cause.summary


def test_stopping_at_the_first_error_is_one_cause(graded):
    failures = graded(compiler(SYNTAX, change=lambda mistakes, text: mistakes[:1]), SYNTAX)
    assert set(failures.values()) == {Verdict.MISSED}
    assert {name.partition("/")[0] for name in failures} == {"syntax-recovery"}
    assert len(graded.causes) == 1


def test_a_mistake_of_a_later_stage_must_pass(graded):
    failures = graded(compiler(SEMANTIC), SYNTAX)
    assert failures["name-errors/undeclared-variable.c"] is Verdict.REJECTED
    assert len(failures) == 5


@pytest.mark.parametrize("style", ["plain", "no word for an error"])
def test_a_compiler_that_cannot_parse_lists_earns_nothing_for_their_errors(graded, style):
    def without_lists(mistakes, text):
        line = next((n for n, each in enumerate(text.split("\n"), 1) if "list" in each), 0)
        refusal = analysed("\n" * (line - 1) + "int int;", C_IPL)[1][0]
        return [refusal, *mistakes] if line else mistakes

    failures = graded(compiler(SEMANTIC, style, without_lists), SEMANTIC)
    assert set(failures) == {
        s.name for s, *_ in suite(SEMANTIC) if "list" in f"{s.text}{s.repaired}"
    }
    assert "with a list" in graded.causes[0].summary or "`list`" in graded.causes[0].summary


def test_naming_every_line_is_not_finding_the_mistake(graded):
    def run(sample):
        ending = compiler(LEXICAL)(sample)
        rest = "".join(f"Erro na linha {n}\n" for n in range(1, 20))
        return ending._replace(stdout=ending.stdout and ending.stdout + rest.encode())

    assert graded(run, LEXICAL)["lexical-errors/stray-character.c"] is Verdict.WRONG_LINE


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("int main() {\nint a\n\nreturn 0;\n}\n", [2, 3, 4]),
        ("int main() {\nint a;\na = 1 + ;\nreturn 0;\n}\n", [3]),
        ("int main() {\nreturn 1 +\nb +\n2;\n}\n", [2, 3, 4]),
        ("int main() {\nreturn 0;\n}\n/* a\n\n", [4, 5, 6]),
        ("int main() {\nint a[2];\nreturn 0;\n}\n", [2]),
    ],
)
def test_the_lines_that_a_fair_teacher_accepts(text, lines):
    [mistake] = analysed(text, C_IPL)[1]
    assert list(mistake.lines) == lines


def test_a_programs_own_words_and_warnings_are_no_errors(graded):
    def run(sample):
        ending = compiler(SEMANTIC, "among tokens")(sample)
        return ending._replace(stderr=b"Linha 1, coluna 1: aviso: pode dar erro\n")

    text = 'int main() { int erro; erro = 1; writeln("deu erro"); write("error"); return 0; }'
    assert graded(run, SEMANTIC, [check(Sample("a.c", "", text))]) == {}


def test_a_missing_main_needs_no_line(graded):
    def run(sample):
        return compiler(SEMANTIC)(sample) if "main" in sample.text else Ending(0, b"sem main", b"")

    assert graded(run, SEMANTIC, [check(Sample("a.c", "", "int f() { return 0; }"))]) == {}


def with_message(message, stage=SEMANTIC):
    """For programs with a `q`, it has a message that no probe provokes."""
    usual = compiler(stage)
    return lambda sample: Ending(0, message.encode(), b"") if "q" in sample.text else usual(sample)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("int main() {\nq();\n}", "Chamada indevida na linha 2"),
        ("int q;\n\nint q;\nint main() { }", "Erro: o nome da linha 1 se repete na linha 3"),
        ("int main() { int erro;\nerro = q; }", "erro na linha 2: nome jamais visto"),
        ("int q() { return 0; }", "Falta a rotina principal"),
    ],
)
def test_a_message_in_other_words_than_the_probes_is_understood(graded, text, message):
    assert graded(with_message(message), SEMANTIC, [check(Sample("a.c", "", text))]) == {}


@pytest.mark.parametrize(
    "message", ["Chamada indevida na linha 7", "Chamada indevida", "Aviso na linha 2: nome raro"]
)
def test_what_only_may_be_a_message_earns_nothing_elsewhere_but_is_shown(graded, message):
    cases = [check(Sample("a.c", "", "int main() {\nq();\n}"))]
    assert graded(with_message(message), SEMANTIC, cases) == {"a.c": Verdict.ACCEPTED}
    assert (message in graded.causes[0].example.explanation) == ("Aviso" not in message)


def test_an_error_among_the_positions_of_tokens_needs_a_pattern(graded, monkeypatch):
    monkeypatch.setitem(
        STYLES, "one line", ("<ERRO, linha {line}> ", "<{text}, linha {line}> ", "")
    )
    with pytest.raises(NotLearnt, match="could not be learnt"):
        graded(compiler(LEXICAL, "one line"), LEXICAL)
    assert graded(compiler(LEXICAL, "one line"), LEXICAL, pattern=r"ERRO, linha (\d+)") == {}


def test_a_compiler_that_does_not_count_its_lines_is_marked(graded, monkeypatch):
    monkeypatch.setitem(STYLES, "first line", ("Erro na linha 1: {words}\n", "", ""))
    assert Verdict.WRONG_LINE in graded(compiler(LEXICAL, "first line"), LEXICAL).values()


def test_either_answer_is_right_for_a_number_that_a_lexer_may_split(graded):
    cases = [check(Sample("a.c", "", "int main() { int 1abc; return 0; }"))]
    assert (
        graded(compiler(LEXICAL), LEXICAL, cases) == graded(compiler(SYNTAX), LEXICAL, cases) == {}
    )
    assert graded(compiler(LEXICAL), SYNTAX, cases) == {"a.c": Verdict.ACCEPTED}


def test_a_teachers_programs_may_be_in_l(graded):
    texts = {"good.l": "int a;\nmain\na = 1;\nend\n", "bad.l": "int a;\nmain\nb = 1;\nend\n"}
    cases = [check(Sample(name, "", text)) for name, text in texts.items()]
    assert graded(compiler(SEMANTIC, "position before"), SEMANTIC, cases, L) == {}
    assert graded(compiler(SYNTAX, "position before"), SEMANTIC, cases, L) == {
        "bad.l": Verdict.ACCEPTED
    }


def test_a_pattern_that_finds_nothing_gives_no_mark(graded):
    assert graded(compiler(LEXICAL), LEXICAL, pattern=r"(Erro) na linha (\d+)") == {}
    with pytest.raises(NotLearnt, match="the pattern finds no line"):
        graded(compiler(LEXICAL), LEXICAL, pattern=r"line (\d+)")


def test_a_format_that_cannot_be_learnt_gives_no_mark(tmp_path, capsys):
    student(tmp_path / "work" / "mute", "if not valid: print('algo deu errado')")
    student(
        tmp_path / "work" / "fine",
        "if not valid: print('linha', text.count('\\n', 0, text.index('@')) + 1)",
    )
    flags = "--stage", "lexical", "--only", "stray-character", "--report", str(tmp_path), "-j1"
    assert main(["--class", str(tmp_path / "work"), COMMAND, *flags]) == 1
    report = json.loads((tmp_path / "report.json").read_text())
    fine, mute = report["compilers"]
    assert (report["stage"], report["suite"]) == ("lexical", built_in.SUITE_VERSION)
    assert (fine["score"], mute["score"]) == (100, None)
    assert "could not be learnt" in mute["problem"]
    assert "no mark" in capsys.readouterr().out
