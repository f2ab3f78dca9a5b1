"""A table for traversing the dominator tree: what a block learns holds only below it."""

from __future__ import annotations

from typing import TypeVar

_Key = TypeVar("_Key")
_Item = TypeVar("_Item")


class Scoped(dict[_Key, _Item]):
    def __init__(self) -> None:
        super().__init__()
        self._shadowed: list[dict[_Key, _Item | None]] = []

    def enter(self) -> None:
        self._shadowed.append({})

    def learn(self, key: _Key, item: _Item) -> None:
        self._shadowed[-1].setdefault(key, self.get(key))
        self[key] = item

    def leave(self) -> None:
        for key, item in self._shadowed.pop().items():
            if item is None:
                del self[key]
            else:
                self[key] = item
