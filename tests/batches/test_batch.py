import json
import os
import signal
import subprocess
import time

import psutil
import pytest

import solver
from reductions import crosscheck
from reductions.instances.families import REDUCTIONS
from solver.base.deadline import OutOfTime
from solver.base.errors import WorkerDied
from solver.batches.pool import IsolatedPool
from tests.helpers import pigeons, spawn

HARD = json.dumps({"id": "hard", **REDUCTIONS["unsat"].line(pigeons(13))})


def member(count, **more):
    return json.dumps({"id": count, "problem": "member", "expr": "(a^2)*", "word": f"a^{count}", **more})


@pytest.mark.parametrize(
    ("lines", "status"),
    [
        ([], 0),
        ([member(2, expected="yes"), member(3)], 0),
        ([member(2), HARD], 3),
        ([HARD, "not json"], 2),
        (["not json", member(3, expected="yes")], 1),
    ],
)
def test_exit_status(ure, lines, status):
    outcome = ure("batch", "-", "--timeout", 0.5, stdin="\n".join(lines))
    assert (outcome.status, len(outcome.lines)) == (status, len(lines))
    assert f"{len(lines)} problems" in outcome.err


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("[1]", "JSON object"),
        ('{"problem": ["member"]}', '"problem"'),
        ('{"problem": "member", "expr": "a"}', '"word"'),
        ('{"problem": "member", "expr": "a |", "word": ""}', "expr:1:4"),
        (member(2, expected=True), '"expected"'),
        ('{"problem": "query-subset", "left": "a", "right": "a", "schema": 3}', "schema"),
        ("[" * 100_000, "nest"),
    ],
    ids=range(7),
)
def test_a_bad_line_costs_only_itself(line, phrase):
    before, bad, after = solver.batch([member(2), "", line, member(3)])
    assert (before["answer"], bad["answer"], after["answer"]) == ("yes", "error", "no")
    assert bad["reason"].startswith("line 3: ") and phrase in bad["reason"]


def test_results_come_in_order():
    lines = list(solver.batch([HARD, *map(member, range(200))], jobs=2, timeout=0.5))
    assert [line["id"] for line in lines] == ["hard", *range(200)]
    assert [line["answer"] for line in lines] == ["unknown", *["yes", "no"] * 100]


def test_a_result_does_not_wait_for_more_input():
    with spawn("batch", "-", "--jobs", 2, stdin=subprocess.PIPE) as process:
        for count in range(3):
            print(member(count), file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["id"] == count


def test_the_pool_outlives_a_dead_and_a_stuck_worker():
    with IsolatedPool(1, seconds=2) as pool:
        dead, stuck, fine = pool.submit(os._exit, 9), pool.submit(time.sleep, 600), pool.submit(pow, 2, 5)
        assert isinstance(dead.exception(), WorkerDied)
        assert isinstance(stuck.exception(), OutOfTime)
        assert fine.result() == 32


def busy_worker(process):
    for _ in range(600):
        for child in psutil.Process(process.pid).children():
            if child.cpu_times().user > 1:
                return child
        time.sleep(0.05)
    pytest.fail("no worker got busy")


def test_a_killed_worker_costs_one_line(file):
    with spawn("batch", file("p.jsonl", f"{member(2)}\n{HARD}\n{member(3)}")) as process:
        busy_worker(process).kill()
        assert [json.loads(line)["answer"] for line in process.stdout] == ["yes", "unknown", "no"]


@pytest.mark.parametrize("command", ["batch", "subset"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.large
def test_stopping_the_command_stops_its_solver(file, command, number):
    hard = json.loads(HARD)
    arguments = [file("p.jsonl", HARD)] if command == "batch" else [hard["left"], hard["right"]]
    with spawn(command, *arguments, "--timeout", 0) as process:
        worker = busy_worker(process)
        process.send_signal(number)
        # The worker holds standard error too, so this returns only when both have ended.
        _, errors = process.communicate(timeout=30)
    assert process.returncode == (130 if number == signal.SIGINT else -number)
    assert "Traceback" not in errors
    assert worker.pid != process.pid


def test_resuming_loses_and_doubles_nothing(ure, file, tmp_path):
    problems = file("p.jsonl", "\n".join([member(1, expected="yes"), "bad", *map(member, range(2, 6))]))
    results = tmp_path / "r.jsonl"
    assert ure("batch", problems, "--output", results).status == 1
    whole = results.read_bytes()
    for cut in (0, 3, whole.index(b"\n") + 1, len(whole) // 2, len(whole) - 1, len(whole)):
        results.write_bytes(whole[:cut])
        assert ure("batch", problems, "--output", results, "--resume").status == 1
        assert [json.loads(line)["id"] for line in results.read_text().splitlines()] == [1, None, 2, 3, 4, 5]


@pytest.mark.parametrize("flags", [[], ["--resume"]])
@pytest.mark.parametrize("content", ['{"id": "other", "answer": "yes"}\n', "my notes"])
def test_another_file_is_never_overwritten(ure, file, flags, content):
    precious = file("r.jsonl", content)
    assert ure("batch", "-", "--output", precious, *flags, stdin=member(2)).status == 2
    assert precious.read_text() == content


@pytest.mark.large
def test_on_a_dask_cluster(ure, file):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:
        address = cluster.scheduler_address
        outcome = ure("batch", "-", "--cluster", address, stdin="\n".join([*map(member, range(20)), "bad"]))
        assert [line["answer"] for line in outcome.lines] == [*["yes", "no"] * 10, "error"]
        report = crosscheck(20, cluster=address)
        assert (report.problems, report.disagreements) == (20, [])
        suite = file("suite/a.cnf", "c status: unsat\np cnf 0 0\n").parent
        assert ure("bench", suite, "--solver", "it=sh -c 'exit 10'", "--cluster", address).status == 1
