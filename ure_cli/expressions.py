"""Commands about expressions."""

from typing import Any

import click

import solver
from ure_cli import display, options


@click.command()
@click.argument("expr")
@click.argument("word")
@options.method
@options.deciding
def member(expr: str, word: str, **settings: Any) -> int:
    """Is the word in the language?

    \b
    Example:
      ure member '(a || b?)+ || c*' 'a^3 b^2'
    """
    return options.decide(solver.member, {"expr": expr, "word": word}, **settings)


def _comparison(name: str, question: str, example: str) -> click.Command:
    @click.command(name, help=f"{question}\n\n\b\nExample:\n  ure {name} {example}")
    @click.argument("left")
    @click.argument("right")
    @options.method
    @options.deciding
    def compare(left: str, right: str, **settings: Any) -> int:
        return options.decide(getattr(solver, name), {"left": left, "right": right}, **settings)

    return compare


@click.command()
@click.argument("expr")
@options.deciding
def explain(expr: str, as_json: bool, **settings: Any) -> int:
    """Show the class, reduced form and tuple of an expression.

    \b
    Example:
      ure explain 'a+ || ((b || c?)+ | d[5,*])'
    """
    explanation = options.call(solver.explain, {"expr": expr}, **settings)
    return display.show_report(explanation, as_json, explanation.complete)


@click.command()
@click.argument("problem", type=click.Choice(["member", "subset"]))
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@click.option("--format", type=click.Choice(["smt2", "dimacs", "qdimacs"]), default="smt2", show_default=True)
def encode(problem: str, first: str, second: str, format: str) -> None:
    """Write a problem as a formula for another solver.

    Satisfiable means member, or not a subset. A true qdimacs formula means member, or subset.

    \b
    Example:
      ure encode subset 'a[1,2] || b' '(a | b)[0,2]' --format dimacs
    """
    roles = ("expr", "word") if problem == "member" else ("left", "right")
    texts = dict(zip(roles, (first, second), strict=True))
    display.write(options.call(lambda a, b: solver.encode(problem, a, b, format=format), texts))


COMMANDS = (
    member,
    _comparison("subset", "Is every word of LEFT a word of RIGHT?", "'a[8,*]' '(a^3 | a^5)*'"),
    _comparison("equiv", "Do LEFT and RIGHT have the same language?", "'(a? || b*)+' '(a | b)*'"),
    _comparison("overlap", "Do LEFT and RIGHT have a word in common?", "'(a^2 || b)+' '(a^3)+ || b*'"),
    explain,
    encode,
)
