"""`--trace`: the library's log on standard error."""

import sys

import click

from solver.base.trace import LOGGER


def _start(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if not is_wanted:
        return
    import logging

    logger, handler = logging.getLogger(LOGGER), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("trace: %(message)s"))
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)

    @context.call_on_close
    def stop() -> None:
        logger.removeHandler(handler)
        logger.setLevel(level)


option = click.option(
    "--trace", is_flag=True, expose_value=False, callback=_start, help="Log what is tried to standard error."
)
