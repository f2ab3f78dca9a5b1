"""The rules of the protocol that pygls leaves to a server: each request gets an answer, and a
message that comes at the wrong time changes nothing and disturbs nobody."""

from __future__ import annotations

from typing import Any, NamedTuple

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcServerNotInitialized,
)
from pygls.protocol import LanguageServerProtocol

_ABOUT_AN_OPEN_FILE = (types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE)


class Refusal(JsonRpcException):
    """A good request that cannot be met. The editor shows the message."""

    CODE = types.LSPErrorCodes.RequestFailed.value


class _Malformed(NamedTuple):
    id: int | str
    method: str


class Protocol(LanguageServerProtocol):
    @property
    def was_shut_down(self) -> bool:
        return self._shutdown

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "id" in data and "method" in data:
                return _Malformed(data["id"], data["method"])
            raise

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        error = self._objection(message, method) if method not in (None, types.EXIT) else None
        if error is None:
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._send_response(message.id, error=error.to_response_error())

    def _objection(self, message: Any, method: str | None) -> JsonRpcException | None:
        has_started = self._workspace is not None
        if self._shutdown:
            return JsonRpcInvalidRequest("the server has been shut down")
        if method != types.INITIALIZE and not has_started:
            return JsonRpcServerNotInitialized("the first request must be `initialize`")
        if method == types.INITIALIZE and has_started:
            return JsonRpcInvalidRequest("`initialize` may be sent only once")
        if isinstance(message, _Malformed):
            return JsonRpcInvalidParams(f"the parameters of `{method}` are wrong")
        if method in _ABOUT_AN_OPEN_FILE and not self._is_open(message.params.text_document.uri):
            return JsonRpcInvalidParams("the file is not open")
        return None

    def _is_open(self, uri: str) -> bool:
        """pygls makes up a document without a version for a file that is not open."""
        return self.workspace.get_text_document(uri).version is not None
