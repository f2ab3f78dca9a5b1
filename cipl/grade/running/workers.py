"""Processes that share the work.

The pools of the standard library break as a whole when one worker dies, and cannot stop a busy one
together with the compiler that it is running.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import signal
import threading
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import wait
from typing import Any, TypeVar

from cipl.grade.running import processes

Item = TypeVar("Item")
Answer = TypeVar("Answer")

MAX_WORKERS = 60
"""Windows waits for at most 64 things at once."""
_PATIENCE_SECONDS = 5


class Workers:
    def __init__(self, count: int) -> None:
        self.count = min(count, MAX_WORKERS)
        self._idle: list[_Worker] = []

    def close(self) -> None:
        _stop(self._idle)
        self._idle = []

    def map(
        self,
        work: Callable[[Item], Answer],
        items: Sequence[Item],
        if_lost: Callable[[Item], Answer],
    ) -> Generator[Answer, None, None]:
        """The answers in order. `if_lost` answers for an item whose worker was killed."""
        if self.count == 1 or len(items) == 1:
            yield from map(work, items)
            return
        busy: dict[Any, tuple[_Worker, int]] = {}
        answers: dict[int, Answer] = {}
        started = 0
        try:
            for turn in range(len(items)):
                while turn not in answers:
                    while started < len(items) and len(busy) < self.count:
                        worker = self._idle.pop() if self._idle else _Worker()
                        busy[worker.pipe] = worker, started
                        with contextlib.suppress(OSError):  # Receiving then finds it dead.
                            worker.pipe.send((work, items[started]))
                        started += 1
                    for pipe in wait(list(busy)):
                        worker, index = busy.pop(pipe)
                        answers[index] = self._receive(worker, items[index], if_lost)
                yield answers.pop(turn)
        finally:
            _stop([worker for worker, _ in busy.values()])

    def _receive(self, worker: _Worker, item: Item, if_lost: Callable[[Item], Answer]) -> Answer:
        answer: Answer
        try:
            answer, error = worker.pipe.recv()
        except (EOFError, OSError):
            _stop([worker])
            return if_lost(item)
        self._idle.append(worker)
        if error:
            raise error
        return answer


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # The one way that every system has.
        self.pipe, far_end = context.Pipe()
        watched, self.lifeline = context.Pipe(duplex=False)
        self.process = context.Process(target=_serve, args=(far_end, watched), daemon=True)
        self.process.start()
        far_end.close()
        watched.close()


def _stop(workers: list[_Worker]) -> None:
    for worker in workers:
        worker.lifeline.close()
    for worker in workers:
        worker.process.join(_PATIENCE_SECONDS)
        worker.process.kill()
        worker.pipe.close()


def _serve(pipe: Any, lifeline: Any) -> None:
    def watch() -> None:
        """The line closes when the main process wants to stop, and also when it is killed."""
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        processes.exit_now()

    # Not `SIG_IGN`, which the compilers would inherit.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    threading.Thread(target=watch, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            work, item = pipe.recv()
            reply: tuple[object, Exception | None]
            try:
                reply = work(item), None
            except Exception as error:
                reply = None, error
            pipe.send(reply)
