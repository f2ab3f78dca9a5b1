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

_ACTIONS: dict[str, tuple[str, object]] = {
    "--check": ("check", True),
    "--jit": ("jit", True),
    "--interpret": ("interpret", True),
    "--emit=tac": ("emit", "tac"),
}
EVERYDAY_FLAGS = _ACTIONS | {
    "-w": ("silence_warnings", True),
    "--no-cache": ("no_cache", True),
    "--time": ("time", True),
    **{f"-O{level}": ("level", level) for level in (0, 1, 2)},
}
"""Each with what it sets. They all go together, but for two actions."""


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
    """Those of one file and some everyday flags. `argparse` would be a tenth of such a run."""
    words = list(argv)
    if "--emit" in words[:-1]:
        at = words.index("--emit")
        words[at : at + 2] = [f"--emit={words[at + 1]}"]
    files = system.expand_patterns([word for word in words if word not in EVERYDAY_FLAGS])
    if len(files) != 1 or files[0].startswith("-") or sum(word in _ACTIONS for word in words) > 1:
        return None
    arguments = Arguments()
    arguments.files = files
    vars(arguments).update(EVERYDAY_FLAGS[word] for word in words if word in EVERYDAY_FLAGS)
    return None if (arguments.jit or arguments.emit) and arguments.is_tac(files[0]) else arguments
