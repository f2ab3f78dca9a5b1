"""Tiny compilers with the habits of real ones. Each knows only `writeln` of a number."""

import sys

from cipl.grade.classes.students import read_class, read_settings

COMMAND = f'"{sys.executable}" -I -S compiler.py {{source}}'

_START = r"""
import os, re, sys, time
source = sys.argv[1]
text = open(source).read()
numbers = re.findall(r"writeln\((\d+)\)", text)
valid = "@" not in text
tac = ".table\n.code\nmain:\n" + "".join(f"println {each}\n" for each in numbers)
def save(name, content=None):
    with open(name, "w") as file:
        file.write(tac if content is None else content)
"""
RIGHT = "if valid: save('output.tac')"


def student(folder, habits=RIGHT):
    folder.mkdir(parents=True)
    (folder / "compiler.py").write_text(_START + habits)
    return folder


def students_of(path, **flags):
    """By name. An archive is unpacked beside `path`."""
    group = read_class(read_settings(path, flags, None), path, None, path.parent)
    return {each.compiler.name: each for each in group.students}


def programs(folder):
    """Two valid ones and an invalid one, in two topics."""
    bodies = {
        "good/one.c": "writeln(1);",
        "good/two.c": "writeln(2); writeln(2);",
        "bad/at.c": "writeln(3); @",
    }
    for name, body in bodies.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"int main() {{ {body} return 0; }}\n")
    return folder
