"""The same numbers in one process, in several and on a cluster; and a clean stop."""

import os
import signal
import subprocess
import sys
import time

import pytest

import hazgraph
from hazgraph._studies import cluster as cluster_module
from hazgraph._studies import workers as workers_module
from helpers import EXAMPLES, TOY_FILE, toy_site

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def facility():
    spread = {"nominal": "8e-4 / yr", "distribution": "normal", "sd": "4e-4 / yr"}
    measures = {f"m{index}": {"type": "toy.scale", "at": "b", "by": 0.5, "cost": 1 + index} for index in range(6)}
    return toy_site({"a": spread, "b": 0.004}, [("a", "b", 0.1)], hazgraph.load_plugins(TOY_FILE), measures=measures)


def studies(facility, workers):
    return (
        hazgraph.uncertainty(facility, samples=200, seed=3, workers=workers),
        hazgraph.optimize(facility, workers=workers),
        hazgraph.sweep(facility, {"nodes.a.toy.factor": (1, 2)}, workers=workers),
        hazgraph.solve(facility, "nodes.b.toy.frequency", workers=workers),
    )


@pytest.mark.parametrize("forking", [True, False] if sys.platform == "linux" else [False])
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_processes_give_the_same_numbers(facility, monkeypatch, forking):
    started, processes = [], workers_module._processes
    monkeypatch.setattr(workers_module, "_processes", lambda *arguments: started.append(1) or processes(*arguments))
    monkeypatch.setattr(workers_module, "_can_fork", lambda: forking)
    monkeypatch.setattr(workers_module, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(workers_module, "_WORTH_PROCESSES", 0)
    assert studies(facility, hazgraph.Workers(jobs=2)) == studies(facility, hazgraph.Workers(jobs=1))
    assert len(started) == 4


def test_a_cluster_gives_the_same_numbers_even_when_it_loses_a_worker(facility):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        address = cluster.scheduler_address
        assert studies(facility, hazgraph.Workers(scheduler=address)) == studies(facility, hazgraph.Workers(jobs=1))
        victims = [cluster.workers[0].pid]

        def kill_one(done, _):
            if done > 100 and victims:
                os.kill(victims.pop(), signal.SIGTERM)

        shaken = hazgraph.uncertainty(
            facility, samples=4000, workers=hazgraph.Workers(scheduler=address, progress=kill_one)
        )
    assert not victims
    assert shaken == hazgraph.uncertainty(facility, samples=4000, workers=hazgraph.Workers(jobs=1))


def test_a_scheduler_that_is_gone_is_a_clear_error(run, monkeypatch):
    import socket

    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 1)
    with socket.socket() as ours:  # bound and not listening, so nothing else can be at this port
        ours.bind(("127.0.0.1", 0))
        result = run(
            "uncertainty", EXAMPLES / "lab6-uncertain.toml", "--scheduler", f"127.0.0.1:{ours.getsockname()[1]}"
        )
    assert result.exit_code == 2
    assert "cannot reach a scheduler" in result.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_stops_cleanly(tmp_path):
    import pty

    screen, terminal = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "hazgraph",
        "uncertainty",
        EXAMPLES / "lab6-uncertain.toml",
        "-n",
        "200000",
        "-j",
        "2",
    ]
    process = subprocess.Popen(
        [*command, "-o", tmp_path / "out.txt"],
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "TTY_INTERACTIVE": "1"},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    )
    os.close(terminal)
    shown = b""
    while shown.count(b"Assessing") < 4:
        shown += os.read(screen, 4096)
    os.killpg(process.pid, signal.SIGINT)
    while b"interrupted" not in shown:
        shown += os.read(screen, 4096)
    assert process.wait(60) == 130
    assert b"Traceback" not in shown
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    os.close(screen)


DYING = """
import multiprocessing, os, pathlib, time
from multiprocessing.connection import Connection
from hazgraph import plugin as hz

def send_half(self, data, *more, send=Connection._send):
    send(self, data[: len(data) // 2] if len(data) > 512 else data)  # a shorter message goes whole or not at all
    os._exit(1)

@hz.hookimpl
def declare():
    return hz.Plugin(name="dying", title="Dying")

@hz.hookimpl
def hazard_source():
    time.sleep(0.01)
    if multiprocessing.parent_process():
        pathlib.Path(f"{os.getpid()}.pid").touch()
        if os.environ.get("DIE"):
            Connection._send = send_half
    return []
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs signals")
@pytest.mark.parametrize(("number", "status"), [(None, 3), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_no_worker_hangs_a_study_or_outlives_it(tmp_path, number, status):
    (tmp_path / "dying.py").write_text(DYING)
    words = ["uncertainty", EXAMPLES / "lab6-uncertain.toml", "-n", "20000", "-j", "2", "--plugin-file", "dying.py"]
    variables = os.environ | {"DIE": "" if number else "1", "TMPDIR": str(tmp_path)}
    process = subprocess.Popen(
        [sys.executable, "-m", "hazgraph", *words], cwd=tmp_path, env=variables, stderr=subprocess.PIPE
    )
    while number and process.poll() is None and not list(tmp_path.glob("*.pid")):
        time.sleep(0.05)
    if number:
        process.send_signal(getattr(signal, number))
    _, said = process.communicate(timeout=120)  # it ends when every worker has closed the pipe
    assert (process.returncode, b"Traceback" in said) == (status, False)
