"""The breaks between two schemas: each once, and each with its proof."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from solver.documents.tree import Tree
from solver.schema.comparing.faults import Doubt, Fault
from solver.schema.comparing.pairs import Pair, Side
from solver.schema.comparing.placing import Placed, placed
from solver.schema.comparing.proving import Prover
from solver.schema.comparing.walking import Walk
from solver.schema.findings.breaks import Break, id_of
from solver.schema.findings.kinds import kind_of, topic_of, worded
from solver.schema.model.declarations import Place

_MOST_TRIES, _MOST_PATHS = 8, 100  # for one id


class Proved(NamedTuple):
    side: Side
    found: Break
    tree: Tree
    method: str


class Listing:
    def __init__(self, sides: list[Side]) -> None:
        self.walk = Walk(sides)
        self._provers = {side: Prover(side) for side in sides}
        self._doubts: dict[object, str] = {}
        self._paths: dict[str, dict[str, None]] = {}  # of each id that is proved
        self._tries = Counter[str]()

    def __iter__(self) -> Iterator[Proved]:
        for side, finding in self.walk:
            if isinstance(finding, Doubt):
                place = finding.pair.places.theirs or finding.pair.places.ours
                self._doubts.setdefault((finding.reason, place), _in_doubt(finding.pair, finding.reason, place))
            elif proved := self._if_new(side, finding):
                yield proved

    def _if_new(self, side: Side, fault: Fault) -> Proved | None:
        cause = placed(side, fault)
        id = id_of(kind_of(cause.edit, side.name == "right"), cause.home, cause.edit.subject)
        if (paths := self._paths.get(id)) is not None:
            paths |= {fault.pair.path: None} if len(paths) <= _MOST_PATHS and _is_plain(fault.pair) else {}
            return None
        self._tries[id] += _MOST_TRIES // 2 if fault.evidence else 1  # that of a constraint has many attempts
        found = _reported(side, fault, cause, id)
        if self._tries[id] > _MOST_TRIES or (proof := self._provers[side].proof(fault)) is None:
            why = f"it seems that {found.reason}, but no document was found to show it"
            self._doubts.setdefault(id, _in_doubt(fault.pair, why, cause.places.theirs or cause.places.ours))
            return None
        self._doubts.pop(id, None)
        self._paths[id] = {found.path: None}
        return Proved(side, found._replace(witness=proof.witness), proof.tree, fault.method)

    @property
    def doubts(self) -> list[str]:
        return list(dict.fromkeys(self._doubts.values()))

    def with_its_paths(self, found: Break) -> Break:
        """As far as the walk has come."""
        return found._replace(elsewhere=tuple(self._paths[found.id])[1:])


def _reported(side: Side, fault: Fault, cause: Placed, id: str) -> Break:
    pair, is_addition = fault.pair, side.name == "right"
    left, right = reversed(cause.places) if is_addition else cause.places
    reason = worded(cause.edit, pair.title, pair.name, is_addition)
    return Break(id, pair.name, side.name, reason, pair.path, topic_of(cause.edit), left, right, fault.hint, None)


def _is_plain(pair: Pair) -> bool:
    """A path that needs xsi:type or a wildcard tells nothing new."""
    return not any(one.ours.names_its_type or one.ours.is_wild for one in pair.line())


def _in_doubt(pair: Pair, why: str, place: Place | None) -> str:
    return f"{pair.path}: {why}" + (f" ({place})" if place else "")
