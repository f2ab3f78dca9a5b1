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

STYLES = ("theme", "frame", "rows", "pictures")
SCRIPTS = (
    *("elements", "hues", "rows", "source", "code", "tables", "history"),
    *("listing", "picture", "layers", "graph", "drawings", "pane", "panes", "pointing"),
    *("timeline", "workspace", "keys", "main"),
)
"""ES modules, each after those that it imports. They become one, so their names must differ."""

LIBRARIES = ("dagre", "d3-hierarchy")
"""They lay out the graphs and the tree. Each is in `libraries/` as published, with its licence."""

_SOURCE_MAP = re.compile(r"^//# sourceMappingURL=.*", re.MULTILINE)
_IMPORT = re.compile(r"^import .*\n", re.MULTILINE)


def assemble(title: str, data: object) -> str:
    style = "\n".join(_read(f"{name}.css") for name in STYLES)
    script = "\n".join(_IMPORT.sub("", _read(f"{name}.js")) for name in SCRIPTS)
    libraries = "\n".join(map(_library, LIBRARIES))
    scripts = f"'{_digest(libraries)}' '{_digest(script)}'"
    return Template(_read("page.html")).substitute(
        title=html.escape(printable(title)),
        policy=f"default-src 'none'; style-src '{_digest(style)}'; script-src {scripts}",
        style=style,
        libraries=libraries,
        script=script,
        # Without a `<`, nothing in the data can end its element.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _library(name: str) -> str:
    """Its licence asks to go with every copy."""
    code = _SOURCE_MAP.sub("", _read(f"libraries/{name}.min.js"))
    return f"/* {name}\n\n{_read(f'libraries/{name}.LICENSE')}*/\n{code}"


def _read(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"sha256-{b64encode(sha256(text.encode()).digest()).decode()}"
