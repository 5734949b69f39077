"""The command, threads and signals. A timeout here only ends a test that would hang."""

import importlib.metadata
import os
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path

import fxsat
import pytest
from queries import ENDLESS, ENDLESS_AND_EMPTY, NAMES, over_plants

COMMAND = Path(sysconfig.get_path("scripts"), "fxsat")
PATIENCE = 120
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs signals, named pipes or /proc")


@pytest.fixture(autouse=True)
def interruptible() -> None:
    """A job that a shell starts in the background ignores Ctrl-C, and so would its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def command(*arguments: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([COMMAND, *arguments], capture_output=True, text=True, check=False, timeout=PATIENCE)


def test_the_wheel_has_the_command() -> None:
    dead = "SERVICE <x-sparql-anything:a.csv> { ?row xyz:name ?name }"
    checked = command("check", "-e", dead)
    assert (checked.returncode, checked.stdout) == (1, f"{fxsat.check(dead)}\n")
    assert command("check", "-c", "csv.headers=true", "-e", dead).returncode == 0
    assert command("frobnicate").returncode == 2
    assert command("--version").stdout.split() == ["fxsat", importlib.metadata.version("fxsat")]


@on_linux
def test_ctrl_c_ends_the_command() -> None:
    with subprocess.Popen([COMMAND, "run", "-e", ENDLESS], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == -signal.SIGINT


@on_linux
def test_other_threads_go_on_during_a_run() -> None:
    os.mkfifo("pipe.csv")
    threading.Timer(0.2, Path("pipe.csv").write_text, ["name\nrue\n"]).start()
    query = over_plants("SELECT ?name", "?row xyz:name ?name", "pipe.csv")
    assert list(fxsat.run(query)) == [{"name": "rue"}]


def threads() -> set[str]:
    return set(os.listdir("/proc/self/task"))


def wait_for_threads_beyond(known: set[str]) -> None:
    deadline = time.monotonic() + PATIENCE
    while threads() - known:
        assert time.monotonic() < deadline
        time.sleep(0.01)


@on_linux
@pytest.mark.parametrize("keywords", [{}, {"format": "csv"}, {"output": "never.csv"}])
def test_ctrl_c_raises_and_ends_the_work(keywords: dict) -> None:
    fxsat.run(NAMES, output="earlier.csv")
    before = threads()
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        list(fxsat.run(ENDLESS_AND_EMPTY, **keywords))
    wait_for_threads_beyond(before)
    assert not Path("never.csv").exists()


@on_linux
def test_ctrl_c_ends_the_work_of_why() -> None:
    before = threads()
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        fxsat.why(ENDLESS_AND_EMPTY, all=True)
    wait_for_threads_beyond(before)


@on_linux
def test_dropping_the_rows_ends_the_work() -> None:
    before = threads()
    rows = fxsat.run(ENDLESS)
    assert next(rows)["a"] == 0
    assert threads() - before
    del rows
    wait_for_threads_beyond(before)
