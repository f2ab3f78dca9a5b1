"""`--lsp`: the front ends behind the Language Server Protocol."""

from cipl.lsp.server import serve

__all__ = ["serve"]
