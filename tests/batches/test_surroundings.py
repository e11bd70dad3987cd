"""Problem files as people save them, and processes as other programs start them."""

import json
import shlex
import subprocess
import sys
import threading

import pytest

import solver
from tests.helpers import COMMAND

PROBLEM = {"problem": "member", "expr": "a", "word": "a"}


@pytest.mark.parametrize("indent", [None, 2])
def test_a_json_array(indent):
    text = json.dumps([PROBLEM, PROBLEM | {"word": "b"}, 7], indent=indent)
    assert [line["answer"] for line in solver.batch(text)] == ["yes", "no", "error"]


def test_a_fault_in_a_json_array_is_one_error_with_its_place():
    (line,) = solver.batch(json.dumps([PROBLEM, PROBLEM], indent=1).replace("},", "}"))
    assert line["answer"] == "error"
    assert f"line {len(PROBLEM) + 4} of the array, column 2" in line["reason"]


@pytest.mark.parametrize("first", ["[1]", "[", '[{"problem": "member"}]'])
def test_a_bad_first_line_costs_only_itself(first):
    assert [line["answer"] for line in solver.batch(f"{first}\n{json.dumps(PROBLEM)}")] == ["error", "yes"]


def test_case_and_spaces_in_keywords(ure):
    assert ure("batch", "-", stdin=json.dumps(PROBLEM | {"problem": " Member", "expected": "NO "})).status == 1


@pytest.mark.parametrize("script", ["echo {line} | {ure} batch - 2>&-", "trap '' CHLD; exec {ure} subset a 'a*'"])
def test_odd_parents(script):
    script = script.format(line=shlex.quote(json.dumps(PROBLEM)), ure=shlex.join(COMMAND))
    assert subprocess.run(["bash", "-c", script], capture_output=True).returncode == 0


def test_a_scheduler_with_no_workers_that_dies():
    pytest.importorskip("distributed")
    serve = (
        "from distributed import LocalCluster; import time;"
        "c = LocalCluster(n_workers=0, host='127.0.0.1', protocol='tcp', processes=False, dashboard_address=None);"
        "print(c.scheduler_address, flush=True); time.sleep(60)"
    )
    with subprocess.Popen([sys.executable, "-c", serve], stdout=subprocess.PIPE, text=True) as scheduler:
        command = [*COMMAND, "batch", "-", "--cluster", scheduler.stdout.readline().strip()]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        with subprocess.Popen(command, text=True, **pipes) as batch:
            (backstop := threading.Timer(50, batch.kill)).start()
            batch.stdin.write(json.dumps(PROBLEM) + "\n")
            batch.stdin.close()
            waiting = batch.stderr.readline()
            scheduler.kill()
            out, err = batch.stdout.read(), batch.stderr.read()
            backstop.cancel()
    assert "waiting" in waiting
    assert (batch.returncode, out) == (2, "")
    assert "--resume" in err


def test_bad_input_is_reported_once_dask_pickles_the_causes_of_errors(ure, file):
    pytest.importorskip("tblib.pickling_support").install()
    outcome = ure("schema", "sat", file("s.rnc", 'element a { "open }'))
    assert outcome.status == 2 and "not closed" in outcome.err
