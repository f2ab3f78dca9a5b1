from pygls.workspace import TextDocument

from cipl.lsp.document import Document


def test_a_bug_in_a_front_end_is_shown_in_the_editor(monkeypatch):
    monkeypatch.setattr("cipl.lsp.document.analyse", lambda source, language: 1 // 0)
    (error,) = Document(TextDocument("file:///test.c", "int x;")).diagnostics()
    assert error.message.startswith("internal error: ZeroDivisionError")
