"""The page's HTML, CSS and JavaScript, and the joining of them into one file.

The program reaches the page only as JSON, which the scripts show as text. Should that ever fail,
the page's content security policy still runs no other script and loads nothing.
"""

from __future__ import annotations

import html
import json
import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from string import Template

from cipl.base.messages import printable

STYLES = ("theme", "controls", "frame", "rows", "pictures")
SCRIPTS = (
    *("elements", "hues", "rows", "source", "code", "tables", "history"),
    *("listing", "picture", "layers", "order", "graph", "drawings", "pane", "panes", "pointing"),
    *("timeline", "workspace", "place", "keys", "main"),
)
"""ES modules, each after those that it imports. They become one, so their names must differ."""

_IMPORT = re.compile(r"^import .*\n", re.MULTILINE)


def assemble(title: str, data: object) -> str:
    """With None for `data`, the page is a frame that waits to be sent programs."""
    style = "\n".join(_read(f"{name}.css") for name in STYLES)
    script = "\n".join(_IMPORT.sub("", _read(f"{name}.js")) for name in SCRIPTS)
    return Template(_read("page.html")).substitute(
        title=html.escape(printable(title)),
        policy=f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'",
        style=style,
        script=script,
        # Without a `<`, nothing in the data can end its element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _read(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"sha256-{b64encode(sha256(text.encode()).digest()).decode()}"
