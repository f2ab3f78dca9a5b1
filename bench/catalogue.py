"""The benchmark programs, with their inputs and recorded outputs."""

from __future__ import annotations

import hashlib
import tomllib
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent


class Workload(NamedTuple):
    input: str
    output: str

    def is_answered_by(self, printed: bytes) -> bool:
        digest = hashlib.sha256(printed).hexdigest()
        return printed == f"{self.output}\n".encode() or digest == self.output


class Benchmark(NamedTuple):
    name: str
    source: Path
    full: Workload
    small: Workload

    def peer(self, variant: str = "") -> Path:
        return FOLDER / "peers" / f"{self.name}{variant}.c"


def benchmarks() -> list[Benchmark]:
    table = tomllib.loads((FOLDER / "programs.toml").read_text("utf-8"))
    return [
        Benchmark(
            name,
            FOLDER / "programs" / row["source"],
            Workload(**row["full"]),
            Workload(**row["small"]),
        )
        for name, row in table.items()
    ]
