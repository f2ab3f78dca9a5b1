"""Short ways to put a text through a front end."""

from cipl.base.diagnostics import Severity, has_errors
from cipl.base.messages import render
from cipl.base.source import Source
from cipl.ir.analyses.verifier import verify
from cipl.languages import analyse, language_for
from cipl.views.formats import Format
from cipl.views.symbols import show_symbols
from cipl.views.tokens import show_tokens
from cipl.views.tree import show_tree
from cipl.views.warning_flags import select


def read(text, name="prog.c"):
    return analyse(Source(name, text), language_for(name))


def errors_of(text, name="prog.c"):
    return [each for each in read(text, name).diagnostics if each.severity is Severity.ERROR]


def in_main(body):
    """`body` starts on line 4, with `x`, `r`, `l`, `m` and `twice` declared."""
    return (
        "int twice(int a) { return 2 * a; }\n"
        "int main() {\n"
        "    int x; float r; int list l; float list m;\n"
        + "".join(f"    {line}\n" for line in body.split("\n"))
        + "}\n"
    )


def everything_from(text, name="prog.c"):
    """Every view of a text. If it has no errors, its IR is verified too."""
    analysis = read(text, name)
    if not has_errors(analysis.diagnostics):
        verify(analysis.lower())
        for kind in language_for(name).own_outputs:
            analysis.output(kind)
    return [
        *(render(each, analysis.source) for each in select(analysis.diagnostics)),
        *(show_tree(analysis, each) for each in Format),
        *(
            show(analysis, each)
            for show in (show_tokens, show_symbols)
            for each in ("text", "json")
        ),
    ]


def codes_of(text, name):
    """Of errors and warnings, as they are shown without `-Wall`."""
    return " ".join(each.code for each in select(read(text, name).diagnostics))


def assert_is_handled(text, name="prog.c"):
    views = everything_from(text, name)
    assert all(line.isprintable() for view in views for line in view.split("\n"))
    analysis = read(text, name)
    places = [diagnostic.span[:2] for diagnostic in analysis.diagnostics]
    assert places == sorted(places)
    assert all(1 <= line <= len(analysis.source.lines) and column > 0 for line, column in places)
