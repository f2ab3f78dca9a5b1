"""The slips that people make in a TOML file, each with its cause and its repair."""

from __future__ import annotations

import re

_CURLY_QUOTES = "[\u2018\u2019\u201c\u201d\u201e\xab\xbb]"
_ODD_SPACES = "[\xa0\u2000-\u200d\u202f\u2060\u3000\ufeff]"
_IN_ANY_TEXT = {
    _CURLY_QUOTES: 'it has curly quotes, as from a word processor: type plain ones, "like these"',
    _ODD_SPACES: "it has a non-breaking or invisible space: delete it, and type an ordinary one",
}
BACKSLASH = "in double quotes, `\\` starts an escape: write `/`, or use 'single quotes'"
_IN_A_LINE = {
    # An advice may quote the groups of its pattern.
    **_IN_ANY_TEXT,
    r"^```": "this line belongs to Markdown: remove it",
    r"^\s*\[students\.\s*([^\"'\]]*[^A-Za-z0-9_\"'\].-][^\"'\]]*)\]": (
        'a name with a space or an accent needs quotes: write [students."{0}"]'
    ),
    r"=\s*(\d*),(\d+)\s*(?:#.*)?$": "a number has a point, and no comma: write {0}.{1}",
    r"=\s*\.(\d+)\s*(?:#.*)?$": "a number starts with a digit: write 0.{0}",
    r"\"[^\"]*\\(?![\"\\])": BACKSLASH,
    r"\\\"\s*$": BACKSLASH,
    r"(?i)=\s*(?:true|false|yes|no|sim|n.o)\s*(?:#.*)?$": "write `true` or `false`, in lower case",
    r"^\s*([^\s\"'=#\[][^\"'=]*[^A-Za-z0-9_\s\"'=.-][^\"'=]*?)\s*=": 'this key needs quotes: "{0}"',
    r"^\s*(\w+)\s*[:\t][^=]*$": "put `=` between `{0}` and its value",
    r"=\s*([^\s\"'\d\[{+-][^#]*?)\s*(?:#.*)?$": 'a text needs quotes: write "{0}"',
    r"=\s*\"[^\"]*\"[^#]*\"": "a text that holds double quotes needs 'single quotes' around it",
    r"=\s*\"[^\"]*$": "the closing quote is missing",
}


def advice_on_line(line: str) -> str:
    """For the line at which the file stopped being TOML."""
    for pattern, advice in _IN_A_LINE.items():
        if found := re.search(pattern, line[:500]):
            return advice.format(*found.groups())
    return ""


def advice_on_command(command: str) -> str:
    """For one that the shell would misread."""
    if re.match(r"\S*\w\n\w", command):
        return BACKSLASH
    # Between plain quotes it is meant, as in a file's name.
    bare = re.sub(r"\"[^\"]*\"|'[^']*'", "", command)
    return next((say for pattern, say in _IN_ANY_TEXT.items() if re.search(pattern, bare)), "")
