"""A contestant for `ure crosscheck --command`, with a planted fault: it takes every `+` for a `*`."""

import json
import sys

import solver

for line in sys.stdin:
    problem = json.loads(line)
    answer = "unknown"
    if problem["problem"] == "member":
        answer = solver.member(problem["expr"].replace("+", "*"), problem["word"], timeout=1).answer
    print(json.dumps({"id": problem.get("id"), "answer": answer}), flush=True)
