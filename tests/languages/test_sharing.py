"""Nothing may expand a shared graph into a tree. Each of these would have over 2^40 nodes."""

import pytest

import solver

STEPS = {
    "product": ("a || b", "P || P"),
    "choice": ("a | b", "P | P"),
    "no symbol": ("()", "P || P"),
    "both": ("a", "P || a | P || b"),
    "options": ("a", "P? || P?"),
}


def chain(first, step, length=42):
    steps = (f"X{number + 1} = {step.replace('P', f'X{number}')}; " for number in range(length))
    return f"X0 = {first}; {''.join(steps)}X{length}"


@pytest.mark.parametrize("name", STEPS)
def test_every_command_keeps_to_the_graph(name, tmp_path):
    expr = solver.parse(text := chain(*STEPS[name]))
    (shortest,) = solver.words(expr, limit=1)
    outputs = [
        solver.member(text, shortest).to_json(),
        solver.member(expr, shortest).to_json(),
        solver.explain(expr),
        solver.intersection(expr, "a* || b*"),
        solver.encode("overlap", expr, expr),
        expr.project("a"),
        expr.substitute({"a": expr}),
    ]
    assert max(len(str(output)) for output in outputs) < 500_000
    assert solver.parse(str(expr)) is expr
    assert solver.subset(text, "(a | b)*", proof=tmp_path / "proof").details["proof"] == "checked"
    assert solver.nearest(expr, shortest).distance == 0
    assert solver.count(expr, max_length=0) == expr.nullable


def test_what_nests_too_deeply_for_brackets_reads_back():
    expr = solver.parse(chain("X1.", "(P | a) || b", length=600))
    assert solver.parse(str(expr)) is expr


def test_a_moderate_tree_is_printed_plainly():
    assert "=" not in str(solver.parse(chain("a", "P | P || b", length=10)))
