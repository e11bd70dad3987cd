"""All that some work learnt from the file system, and the warnings that it gave. A cache replays both."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Footprint:
    contents: dict[str, bytes | None] = field(default_factory=dict)  # None for a file that could not be read
    probes: dict[str, bool] = field(default_factory=dict)  # whether each is a file
    warnings: list[str] = field(default_factory=list)


_recording: ContextVar[Footprint | None] = ContextVar("footprint", default=None)
current = _recording.get


@contextmanager
def recorded() -> Iterator[Footprint]:
    token = _recording.set(footprint := Footprint())
    try:
        yield footprint
    finally:
        _recording.reset(token)
