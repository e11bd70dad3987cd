"""The tree of commands."""

import click

from ure_cli import display, expressions, languages, problem_files, queries, schemas


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


def _show_version(context: click.Context, _: object, is_asked: bool) -> None:
    if not is_asked:
        return
    from importlib.metadata import version

    from solver.schema.validation.compiled.running import is_installed, is_turned_off

    display.write(f"ure, version {version('ure-solver')}")
    if not is_installed():
        display.remark("The compiled pass of validation is not installed. To build it, install ure with a C compiler.")
    elif is_turned_off():
        display.remark("The compiled pass of validation is installed, but URE_PURE turns it off.")
    else:
        display.remark("The compiled pass of validation is installed.")
    context.exit()


@click.group(cls=_InOrder, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and exit.",
)
def ure() -> None:
    """Decide problems about unordered regular expressions, schemas and twig queries.

    An expression, word or query is an argument, or @FILE (@- is standard input). The exit status is
    0 for yes, 1 for no, 2 for bad input, 3 for unknown and 4 for an internal error.

    \b
    Example:
      ure subset '(a? | b*)*' 'a? || b*'
    """


for command in (*expressions.COMMANDS, *languages.COMMANDS, *problem_files.COMMANDS, *schemas.COMMANDS, queries.query):
    ure.add_command(command)
