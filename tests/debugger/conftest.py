from pathlib import Path

import pytest

from cipl.cli.command import main


@pytest.fixture
def debug(tmp_path, capfd, monkeypatch):
    """Gives the debugger's answers to commands that are joined by semicolons."""
    monkeypatch.chdir(tmp_path)

    def call(text, commands, name="p.c", status=0):
        Path(name).write_text(text, encoding="utf-8")
        Path("commands").write_text(commands.replace("; ", "\n"), encoding="utf-16")
        assert main(["-w", "--debug", "--commands", "commands", name]) == status
        return capfd.readouterr().err.splitlines()

    return call
