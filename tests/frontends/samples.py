"""Valid programs of a language, with their input."""

from pathlib import Path

from cipl.languages import language_for
from tests.fuzz.generators import generate

ROOT = Path(__file__).parents[2]


def files(language):
    [extension, *_] = language_for("", language).extensions
    folders = ROOT / "examples" / language, ROOT / "tests" / "cases" / language
    return [path for folder in folders for path in sorted(folder.glob(f"*{extension}"))]


def runs(language, generated):
    """The files and some generated programs, each as its text and input, by name."""
    found = {}
    for path in files(language):
        input = path.with_suffix(".in")
        found[path.name] = (
            path.read_text("utf-8"),
            input.read_text("utf-8") if input.exists() else "",
        )
    for seed in range(generated):
        program = generate(seed, language)
        found[program.name] = program.text, "\n".join(program.words) + "\n"
    return found
