"""One session with an editor. The program runs in slices, with requests answered between them."""

from __future__ import annotations

import codecs
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from queue import SimpleQueue
from typing import BinaryIO, Final

from cipl.base.diagnostics import Diagnostic, Severity
from cipl.base.faults import FAULT_STATUS
from cipl.base.limits import Limits, default_memory
from cipl.base.messages import render
from cipl.dap.breakpoints import Breakpoints, Wish
from cipl.dap.client import Client
from cipl.dap.files import read_input, read_program
from cipl.dap.inspection import Inspection
from cipl.dap.wire import Json, encoded, field, read_messages
from cipl.debugger.debuggee import CannotStart, Debuggee
from cipl.debugger.records import Halt, Reason, Refusal

_SLICE: Final = 10_000
"""Instructions. They take some hundredths of a second, and a request waits no longer."""
_MEMORY: Final = 256 << 20
"""The debugger is slow to fill memory, and an endless recursion should be found within seconds."""
_THREAD: Final = 1
_END_OF_INPUT: Final = ("^D", "^Z")
_HOW_TO_TYPE: Final = (
    "The program is reading. Type its input in the debug console. "
    "A line with the two characters ^D ends the input.\n"
)
_CAPABILITIES: Final = {
    "supportsConfigurationDoneRequest": True,
    "supportsFunctionBreakpoints": True,
    "supportsConditionalBreakpoints": True,
    "supportsEvaluateForHovers": True,
    "supportsDelayedStackTraceLoading": True,
    "supportsExceptionInfoRequest": True,
    "supportsStepBack": True,
    "supportsTerminateRequest": True,
    "exceptionBreakpointFilters": [
        {"filter": "warnings", "label": "Warnings of a TAC file", "default": True}
    ],
}


def serve() -> int:
    """Until the editor disconnects or goes away."""
    inbox: SimpleQueue[Json | Refusal | None] = SimpleQueue()

    def listen() -> None:
        # A buffer of its own, since Python closes that of `sys.stdin` while this may still read.
        with suppress(OSError), open(sys.stdin.fileno(), "rb", closefd=False) as stream:
            for message in read_messages(stream):
                inbox.put(message)
        inbox.put(None)

    threading.Thread(target=listen, daemon=True).start()
    adapter = Adapter(sys.stdout.buffer)
    while adapter.is_connected:
        if not (adapter.has_work and inbox.empty()):
            if (message := inbox.get()) is None:
                break
            adapter.answer(message)
        adapter.work()
    return 0


class Adapter:
    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._sequence, self._references = count(1), count(1)
        self._events: list[Json] = []
        """They follow the response to the request that caused them."""
        self._client = Client({})
        self._breakpoints = Breakpoints(self._client)
        self._debuggee: Debuggee | None = None
        self._stop: Inspection | None = None
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self.is_connected = True
        self._is_initialised = self._is_configured = self._has_ended = False
        self._is_starting = self._debugs = True
        self._stops_on_entry = self._stops_at_warnings = False
        self._awaits_input = self._has_asked_for_input = self._wants_pause = False
        self._requests: dict[str, Callable[[Json], Json | None]] = {
            "initialize": self._initialize,
            "launch": self._launch,
            "configurationDone": self._finish_configuration,
            "setBreakpoints": lambda asked: self._grant(self._breakpoints.replace_lines(asked)),
            "setFunctionBreakpoints": lambda asked: self._grant(
                self._breakpoints.replace_functions(asked)
            ),
            "setExceptionBreakpoints": self._choose_exceptions,
            "threads": lambda _: {"threads": [{"id": _THREAD, "name": "program"}]},
            "continue": self._movement(lambda debuggee: debuggee.control.resume()),
            "next": self._movement(lambda debuggee: debuggee.control.step_over()),
            "stepIn": self._movement(lambda debuggee: debuggee.control.step_in()),
            "stepOut": self._movement(lambda debuggee: debuggee.control.step_out()),
            "stepBack": self._movement(Debuggee.step_back),
            "reverseContinue": self._movement(Debuggee.run_back),
            "pause": self._pause,
            "stackTrace": lambda asked: self._stopped().stack_trace(asked),
            "scopes": lambda asked: self._stopped().scopes(asked),
            "variables": lambda asked: self._stopped().variables(asked),
            "evaluate": self._evaluate,
            "exceptionInfo": self._describe_exception,
            "terminate": lambda _: self._end(),
            "disconnect": self._disconnect,
        }

    def answer(self, message: Json | Refusal) -> None:
        response: Json = {"type": "response", "request_seq": 0, "command": "", "success": False}
        try:
            if isinstance(message, Refusal):
                raise message
            response["request_seq"] = field(message, "seq", int)
            response["command"] = command = field(message, "command", str)
            if message.get("type") != "request":
                raise Refusal("the adapter takes only requests")
            if command not in self._requests:
                raise Refusal(f"the request `{command}` is not supported")
            if (command == "initialize") == self._is_initialised and command != "disconnect":
                raise Refusal("`initialize` must be the first request, and come only once")
            body = self._requests[command](field(message, "arguments", dict, {}))
            response |= {"success": True, "body": body or {}}
        except Exception as error:
            response |= {"message": _message(error), "body": {}}
        self._send(response)

    def _send(self, *messages: Json) -> None:
        for message in (*messages, *self._events):
            self._stream.write(encoded({"seq": next(self._sequence), **message}))
        self._events.clear()
        self._stream.flush()

    def _event(self, name: str, **body: object) -> None:
        self._events.append({"type": "event", "event": name, "body": body})

    def _print(self, category: str, text: str) -> None:
        if text:
            self._event("output", category=category, output=text)

    def _initialize(self, arguments: Json) -> Json:
        self._client = Client(arguments)
        self._breakpoints = Breakpoints(self._client)
        self._is_initialised = True
        self._event("initialized")
        return _CAPABILITIES

    def _launch(self, arguments: Json) -> None:
        if self._debuggee or self._has_ended:
            raise Refusal("a session launches only one program")
        self._debugs = not field(arguments, "noDebug", bool, False)
        self._stops_on_entry = field(arguments, "stopOnEntry", bool, False)
        source, language = read_program(self._client.path(field(arguments, "program", str)))
        input_name = field(arguments, "input", str, "")
        data = read_input(self._client.path(input_name)) if input_name else None

        def write(data: bytes) -> None:
            self._print("stdout", self._decoder.decode(data))

        def report(diagnostic: Diagnostic) -> None:
            self._print("stderr", render(diagnostic, source))

        limits = Limits(min(_MEMORY, default_memory()))
        try:
            self._debuggee = debuggee = Debuggee(source, language, limits, write, report)
        except CannotStart as failure:
            for diagnostic in failure.diagnostics:
                report(diagnostic)
            self._end()
            error = next(each for each in failure.diagnostics if each.severity is Severity.ERROR)
            raise Refusal(render(error, source).partition("\n")[0]) from None
        if data is not None:
            debuggee.input.end(data)
        for answer in self._grant(list(self._breakpoints))["breakpoints"]:
            self._event("breakpoint", reason="changed", breakpoint=answer)

    def _finish_configuration(self, _: Json) -> None:
        self._is_configured = True

    def _grant(self, wishes: list[Wish]) -> Json:
        terms = self._debuggee.terms if self._debuggee else None
        answers = [self._breakpoints.grant(wish, terms) for wish in wishes]
        if self._debuggee and self._debugs:
            granted = (wish.granted for wish in self._breakpoints if wish.granted)
            self._debuggee.control.set_breakpoints(granted)
        return {"breakpoints": answers}

    def _choose_exceptions(self, arguments: Json) -> None:
        self._stops_at_warnings = "warnings" in field(arguments, "filters", list)

    def _disconnect(self, _: Json) -> None:
        self.is_connected = False

    def _end(self) -> None:
        if not self._has_ended:
            self._has_ended, self._stop = True, None
            self._event("terminated")

    def _program(self) -> Debuggee:
        if self._debuggee is None or self._has_ended:
            raise Refusal("no program is running")
        return self._debuggee

    def _stopped(self) -> Inspection:
        self._program()
        if self._stop is None:
            raise Refusal("notStopped")  # The protocol's own word.
        return self._stop

    def _movement(self, request: Callable[[Debuggee], None]) -> Callable[[Json], None]:
        def move(arguments: Json) -> None:
            _check_thread(arguments)
            self._stopped()
            request(self._program())
            self._stop = None

        return move

    def _pause(self, arguments: Json) -> None:
        _check_thread(arguments)
        debuggee = self._program()
        if self._stop is None:
            debuggee.control.pause()
            self._wants_pause, self._awaits_input = True, False

    def _evaluate(self, arguments: Json) -> Json:
        """While the program runs, what is typed in the console is its input."""
        if self._stop or arguments.get("context") != "repl":
            return self._stopped().evaluate(arguments)
        line, input = field(arguments, "expression", str), self._program().input
        if input.has_ended:
            raise Refusal("the program takes no more input: pause it to evaluate an expression")
        if line in _END_OF_INPUT:
            input.end()
        else:
            input.add_line(line.encode(errors="replace"))
        self._awaits_input = False
        return {"result": "", "variablesReference": 0}

    def _describe_exception(self, _: Json) -> Json:
        halt = self._stopped().halt
        if not (diagnostic := halt.fault or halt.warning):
            raise Refusal("the program has not stopped at a fault or a warning")
        description = "\n".join(filter(None, (diagnostic.message, diagnostic.hint)))
        return {"exceptionId": diagnostic.code, "description": description, "breakMode": "always"}

    @property
    def has_work(self) -> bool:
        is_ready = self._debuggee is not None and self._is_configured and self.is_connected
        return is_ready and not (self._has_ended or self._stop or self._awaits_input)

    def work(self) -> None:
        """Run one slice of the program, if it is running."""
        if not self.has_work:
            return
        debuggee = self._program()
        debuggee.control.halts_at_warnings = self._stops_at_warnings and self._debugs
        try:
            if halt := debuggee.run(_SLICE):
                self._tell_of(halt, debuggee)
        except Exception as error:
            self._print("stderr", f"{_message(error)}\n")
            self._event("exited", exitCode=FAULT_STATUS)
            self._end()
        self._send()

    def _tell_of(self, halt: Halt, debuggee: Debuggee) -> None:
        if halt.result:
            self._print("console", f"{halt.result.name} returned {halt.result.text}\n")
        if halt.condition_failure:
            self._print("console", f"the condition has no value: {halt.condition_failure}\n")
        if halt.fault:
            self._print("stderr", render(halt.fault, debuggee.terms.source))
        if halt.reason is Reason.END:
            self._print("stdout", self._decoder.decode(b"", final=True))
            self._event("exited", exitCode=halt.status)
            self._end()
        elif details := self._stop_for(halt):
            self._stop = Inspection(debuggee.terms, halt, self._client, self._references)
            self._wants_pause = False
            self._event("stopped", threadId=_THREAD, allThreadsStopped=True, **details)
        elif halt.reason is Reason.INPUT:
            self._await_input()
        else:
            debuggee.control.resume()
        self._is_starting = False

    def _stop_for(self, halt: Halt) -> Json | None:
        """What the editor is told, if the halt is one that it should show."""
        if self._is_starting and self._stops_on_entry and self._debugs and not halt.fault:
            return {"reason": "entry"}
        if halt.breakpoint:
            hits = [wish for wish in self._breakpoints if wish.granted == halt.breakpoint]
            reason = "breakpoint" if any(wish.path for wish in hits) else "function breakpoint"
            return {"reason": reason, "hitBreakpointIds": [wish.id for wish in hits]}
        if diagnostic := halt.fault or halt.warning:
            shown = {"description": diagnostic.message, "text": diagnostic.message}
            return {"reason": "exception", **shown} if self._debugs else None
        if self._wants_pause:
            return {"reason": "pause"}
        return None if self._is_starting or halt.reason is Reason.INPUT else {"reason": "step"}

    def _await_input(self) -> None:
        if not self._has_asked_for_input:
            self._print("console", _HOW_TO_TYPE)
        self._awaits_input = self._has_asked_for_input = True


def _check_thread(arguments: Json) -> None:
    if field(arguments, "threadId", int) != _THREAD:
        raise Refusal(f"the only thread is {_THREAD}")


def _message(error: Exception) -> str:
    if isinstance(error, Refusal):
        return str(error)
    return f"internal error: {error!r}. This is a bug in cipl: please report it, with the program"
