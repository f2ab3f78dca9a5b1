"""The limit on tokens is checked by a count of its own, which must agree with the scanner."""

import pytest

from cipl.base.source import Source
from cipl.frontends.syntax import scanning
from cipl.languages import LANGUAGES, analyse
from tests.frontends.samples import files

ODDITIES = '\n/* a\nb */ { c } // d\n\xa0 é @ "open\n1.5.2 last \t '


@pytest.mark.parametrize("language", LANGUAGES, ids=lambda language: language.name)
def test_the_first_token_past_the_limit_is_refused(language, monkeypatch):
    source = Source("program", files(language.name)[0].read_text("utf-8") + ODDITIES)
    tokens = analyse(source, language).tokens
    assert tokens[-1].text == "last"

    monkeypatch.setattr(scanning, "MAX_TOKENS", len(tokens))
    assert "E008" not in [each.code for each in analyse(source, language).diagnostics]
    monkeypatch.setattr(scanning, "MAX_TOKENS", len(tokens) - 1)
    [refusal] = analyse(source, language).diagnostics
    assert (refusal.code, refusal.span) == ("E008", tokens[-1].span)
