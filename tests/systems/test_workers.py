"""The runtime's workers, and what a Python caller is left with after a run was stopped."""

import _thread
import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest

import cipl
from cipl.base.limits import Limits
from cipl.base.source import NOWHERE
from cipl.engines.capturing import run_natively
from cipl.native.codegen.translation import Translation, prelude
from cipl.native.cpu import find_cpu
from cipl.native.llvm import object_code
from cipl.native.loading.jit import Binary
from cipl.runtime.library import runtime_for

FINISH, GIVE_UP, FAULT, SPIN = range(4)

# It reads what each of three shares is to do, and prints the number of cores and the first share's
# mark. Its status is 1 if all were finished.
SHARES = """
define internal i1 @work(ptr %orders, i32 %index) #2 {
entry:
  %slot = getelementptr i32, ptr %orders, i32 %index
  %order = load i32, ptr %slot
  switch i32 %order, label %spin [
    i32 0, label %finish  i32 1, label %give_up  i32 2, label %fault
  ]
finish:
  store i32 7, ptr %slot
  ret i1 true
give_up:
  ret i1 false
fault:
  call void @fault(i32 1, i32 0)
  unreachable
spin:
  br label %spin
}

define internal void @ask(ptr %orders, i32 %index) #2 {
  %order = call i32 @read_int(i32 0)
  %slot = getelementptr i32, ptr %orders, i32 %index
  store i32 %order, ptr %slot
  ret void
}

define internal i32 @program() #1 {
  %orders = alloca [3 x i32]
  call void @ask(ptr %orders, i32 0)
  call void @ask(ptr %orders, i32 1)
  call void @ask(ptr %orders, i32 2)
  %cores = call i32 @usable_cores()
  call void @write_int(i32 %cores)
  %finished = call i1 @run_in_parallel(ptr @work, ptr %orders, i32 3)
  %mark = load i32, ptr %orders
  call void @write_int(i32 %mark)
  %status = zext i1 %finished to i32
  ret i32 %status
}
"""


@cache
def binary():
    cpu = find_cpu()
    runtime = runtime_for(SHARES, cpu.platform, checked=True, executable=False)
    translation = Translation(prelude(cpu), SHARES + runtime, [NOWHERE], is_vast=False)
    return Binary(object_code(translation, cpu, 2), translation.sites)


def run(*orders, threads=1, seconds=60):
    input = " ".join(map(str, orders)).encode()
    output, outcome = run_natively(binary(), input, Limits(seconds=seconds, threads=threads))
    return output, outcome.fault.code if outcome.fault else outcome.status


def is_idle():
    """No thread of this process is left in a loop."""
    before = time.process_time()
    time.sleep(0.2)
    return time.process_time() - before < 0.03


def test_all_shares_are_finished():
    assert run(FINISH, FINISH, FINISH) == (b"17", 1)


@pytest.mark.parametrize(
    "orders",
    [
        (FINISH, GIVE_UP, FINISH),
        (FINISH, FINISH, FAULT),
        (FAULT, SPIN, SPIN),
        (SPIN, SPIN, GIVE_UP),
    ],
)
def test_one_share_that_fails_ends_all_shares(orders):
    assert run(*orders)[1] == 0


def test_the_cores_are_those_of_the_process_up_to_the_limit():
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    for threads in None, 2, 1000:
        assert run(0, 0, 0, threads=threads)[0] == b"%d7" % min(cores, threads or 64, 64)


def test_the_time_limit_stops_every_worker():
    assert run(SPIN, FINISH, SPIN, seconds=0.1) == (b"1", "R014")
    assert is_idle()


def test_ctrl_c_stops_every_worker_and_the_caller_goes_on():
    binary()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.1, _thread.interrupt_main).start()
            run(SPIN, SPIN, SPIN)
    finally:
        signal.signal(signal.SIGINT, before)
    assert is_idle()
    assert run(FINISH, FINISH, FINISH) == (b"17", 1)


def test_runs_in_several_threads_may_be_stopped_at_once():
    def stopped(number):
        return run(SPIN, SPIN, SPIN, seconds=0.005)[1] if number % 2 else run(FAULT, SPIN, SPIN)[1]

    binary()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(stopped, range(16))) == [0, "R014"] * 8


@pytest.mark.posix
def test_the_signal_that_stops_a_thread_may_be_blocked_and_is_given_back():
    received = []
    before = signal.signal(signal.SIGURG, lambda *_: received.append(True))
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGURG])
    try:
        assert run(SPIN, SPIN, SPIN, seconds=0.02)[1] == "R014"
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGURG])
        signal.raise_signal(signal.SIGURG)
        signal.signal(signal.SIGURG, before)
    assert received


BUSY = """float big(int n) { return n * 1000000.0; }
int main() { int i; int list l; float list m;
    for (;;) { l = NIL; for (i = 0; i < 9000; i = i + 1) l = i : l; m = big >> l; writeln(?m); }
}"""


def test_a_program_may_be_stopped_at_any_moment():
    program, line = cipl.compile_source(BUSY), "8.999e+09\n"
    for tenths in range(20, 60):
        result = program.run(engine="jit", timeout=tenths / 10_000)
        assert result.fault.code == "R014"
        assert result.fault.line in (1, 2, 3) or not result.output
        assert (line * (len(result.output) // len(line) + 1)).startswith(result.output)


@pytest.mark.linux
@pytest.mark.slow
def test_stopped_runs_leave_no_thread_and_no_memory_behind():
    def resources_after(runs):
        assert {run(SPIN, SPIN, SPIN, seconds=0.001)[1] for _ in range(runs)} == {"R014"}
        with open("/proc/self/statm") as file:
            addresses = int(file.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
        return addresses, len(os.listdir("/proc/self/task"))

    (before, threads), (after, threads_after) = resources_after(3), resources_after(20)
    assert after - before < 100 << 20
    assert threads_after <= threads + 1  # One that has been joined may still be listed.
