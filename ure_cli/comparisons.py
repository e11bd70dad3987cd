"""Commands that compare two schemas."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import solver
from solver.base.errors import InputError
from solver.base.files import display_name
from solver.decide.result import decided
from ure_cli import display, options, reporting, status

_all = click.option("--all", "all_rules", is_flag=True, help="List every break, each with its own witness.")


def _comparison(name: str, summary: str, sides: tuple[str, str], *more: Callable[[Any], Any]) -> click.Command:
    example = f"ure schema {name} examples/orders.xsd examples/orders-next.xsd"

    @click.argument("left", metavar=sides[0])
    @click.argument("right", metavar=sides[1])
    @click.option("--types", is_flag=True, help="Also compare each named type with the other side's of that name.")
    @click.option(
        "--accept",
        metavar="FILE",
        type=click.Path(path_type=Path, readable=False),
        help="Pass the breaks whose ids FILE lists, one a line.",
    )
    @reporting.option
    @options.reading
    @options.deciding
    def compare(left: str, right: str, format: str, as_json: bool, **settings: Any) -> int:
        reporting.check(format, as_json)
        if [left, right, str(settings["accept"])].count("-") > 1:
            raise InputError("only one argument can come from standard input")
        if format != reporting.TEXT and "all_rules" in settings:
            settings["all_rules"] = True
        function, paths = getattr(solver, f"schema_{name}"), {"left": Path(left), "right": Path(right)}
        result = decided(None, lambda: options.call(function, {}, **paths, **settings))
        if format == reporting.TEXT:
            return display.show(result, as_json)
        from solver.schema.findings.cases import of_a_comparison

        reporting.write(format, [of_a_comparison(f"{name} {display_name(left)} {display_name(right)}", result)])
        return status.OF_ANSWER[result.answer]

    for option in more:
        option(compare)
    text = f"{summary}\n\nA schema may be given as git:REV:PATH.\n\n\b\nExample:\n  {example}"
    return click.command(name, help=text)(compare)


COMMANDS = (
    _comparison("subset", "Is every valid document of LEFT valid under RIGHT?", ("LEFT", "RIGHT"), _all),
    _comparison("equiv", "Do LEFT and RIGHT have the same valid documents?", ("LEFT", "RIGHT"), _all),
    _comparison("diff", "List what NEW breaks and adds, and the step from OLD: major, minor or none.", ("OLD", "NEW")),
)
