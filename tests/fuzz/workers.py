"""Comparisons run in a process of their own, so that a crash or a hang is just a finding."""

import gc
import multiprocessing
import queue
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from tests.fuzz.comparing import Failure, Symptom, Verdict, compare
from tests.fuzz.configurations import BASELINE

ADDRESS_SPACE = 4 << 30
SECONDS = 60
"""For one configuration."""


class Worker:
    """Its process is started when needed, and again after it dies."""

    def __init__(self, matrix, seconds=SECONDS):
        self._matrix = matrix
        self._seconds = seconds
        self._process = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def compare(self, program, groups):
        if not self._process:
            self._start()
        configuration = BASELINE
        try:
            self._connection.send((program, groups))
            while self._connection.poll(self._seconds):
                if isinstance(message := self._connection.recv(), Verdict):
                    return message
                configuration = message
        except (EOFError, ConnectionError):
            self._process.join()
            code = self._process.exitcode
            detail = signal.Signals(-code).name if code < 0 else f"status {code}"
            failure = Failure(configuration, Symptom.CRASH, detail)
        else:
            failure = Failure(configuration, Symptom.HANG, f"stopped after {self._seconds} s")
        self.stop()
        return Verdict(failure)

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.join()
            self._connection.close()
            self._process = None

    def _start(self):
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._matrix), daemon=True)
        self._process.start()
        theirs.close()


def in_workers(work, cases, matrix, jobs):
    """`work(worker, case)` for each case, in order."""
    idle = queue.SimpleQueue()

    def with_a_worker(case):
        worker = idle.get()
        try:
            return work(worker, case)
        finally:
            idle.put(worker)

    with ExitStack() as resources:
        for _ in range(jobs):
            idle.put(resources.enter_context(Worker(matrix)))
        threads = ThreadPoolExecutor(jobs)
        resources.callback(threads.shutdown, cancel_futures=True)
        yield from threads.map(with_a_worker, cases)


def _cap_memory():
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    cap = ADDRESS_SPACE if hard == resource.RLIM_INFINITY else min(ADDRESS_SPACE, hard)
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))


def _serve(connection, matrix):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        _cap_memory()
    gc.set_threshold(50_000)  # The IR is full of cycles, and is dropped a program at a time.
    try:
        while True:
            program, groups = connection.recv()
            connection.send(compare(program, groups, matrix, connection.send))
    except (EOFError, ConnectionError):
        return
