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
    group: str
    source: Path
    full: Workload
    small: Workload

    def peer(self, ending: str = ".c") -> Path:
        """The same program in another language. There may be none."""
        return FOLDER / "peers" / f"{self.source.stem}{ending}"


def benchmarks() -> list[Benchmark]:
    table = tomllib.loads((FOLDER / "programs.toml").read_text("utf-8"))
    programs, group = [], ""
    for name, row in table.items():
        group = row.get("group", group)
        workloads = Workload(**row["full"]), Workload(**row["small"])
        programs.append(Benchmark(name, group, FOLDER / "programs" / row["source"], *workloads))
    return programs
