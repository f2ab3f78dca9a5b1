"""What the command has been asked to do. `flags` reads that from any command line."""

from collections.abc import Sequence

from cipl.base.limits import Limits
from cipl.native.cpu import HOST
from cipl.systems import system

TAC = "tac"

# What `--emit` gives for every language, and in which formats besides text.
KINDS = {
    "tokens": ("json",),
    "ast": ("json", "dot"),
    "symbols": ("json",),
    "ir": (),
    "ssa": (),
    "cfg": ("dot",),
    "tac": (),
    "llvm": (),
    "asm": (),
    "obj": (),
    "exe": (),
    "html": (),
}

_SWITCHES = {
    "-w": "silence_warnings",
    "--check": "check",
    "--no-cache": "no_cache",
    "--time": "time",
}
"""The everyday flags that take no value, and that go together."""


class Arguments:
    files: list[str]
    jit: bool = False
    interpret: bool = False
    emit: str | None = None
    check: bool = False
    explain: str | None = None
    lsp: bool = False
    dap: bool = False
    stdio: bool = False
    output: str | None = None
    format: str = "text"
    lang: str | None = None
    level: int = 2
    passes: tuple[str, ...] | None = None
    print_after: tuple[str, ...] = ()
    remarks: bool = False
    time: bool = False
    verify: bool = False
    cpu: str = HOST
    no_cache: bool = False
    silence_warnings: bool = False
    warnings: Sequence[str] = ()
    color: str = "auto"
    timeout: float | None = None
    max_memory: int | None = None
    max_steps: int | None = None
    max_output: int | None = None
    threads: int | None = None
    trace: bool = False
    stats: bool = False
    profile: bool = False
    debug: bool = False
    commands: str | None = None
    seed: int | None = None

    @property
    def needs_machine(self) -> bool:
        return bool(self.max_steps or self.trace or self.stats or self.profile or self.debug)

    @property
    def limits(self) -> Limits:
        return Limits(self.max_memory, self.timeout, self.max_steps, self.max_output, self.threads)

    def is_tac(self, path: str) -> bool:
        return self.lang == TAC if self.lang else path.lower().endswith(".tac")


def plain_arguments(argv: Sequence[str]) -> Arguments | None:
    """Those of one file and some `_SWITCHES`. `argparse` would be a tenth of such a run."""
    files = system.expand_patterns([each for each in argv if each not in _SWITCHES])
    if len(files) != 1 or files[0].startswith("-"):
        return None
    arguments = Arguments()
    arguments.files = files
    vars(arguments).update({_SWITCHES[each]: True for each in argv if each in _SWITCHES})
    return arguments
