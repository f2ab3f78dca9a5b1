"""PLY's lexer and parser, imported without `inspect`, which would be a tenth of a short run.

PLY wants that only to check a grammar's Python source, which we never ask it to do. So it gets a
stand-in, which imports the real module when anything is taken from it.
"""

import sys
from importlib import import_module
from types import ModuleType

__all__ = ["lex", "yacc"]


class _Deferred(ModuleType):
    def __getattr__(self, name: str) -> object:
        self.withdraw()
        return getattr(import_module(self.__name__), name)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


sys.modules.setdefault("inspect", _stand_in := _Deferred("inspect"))
try:
    from ply import lex, yacc
finally:
    _stand_in.withdraw()
