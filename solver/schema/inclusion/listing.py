"""The breaks between two schemas, whichever comparer finds them: each once, and each with a checked witness."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import OutOfReach
from solver.schema.model.declarations import Place
from solver.schema.reports.breaks import Break
from solver.schema.reports.comparison_reports import WITHIN, ComparisonReport
from solver.xml.documents.tree import Tree

MOST_TRIES = 8  # for one id
_MOST_PATHS = 100


class InclusionQuestion(NamedTuple):
    """What a comparison is asked: its directions, and the options `--all` and `--types`."""

    directions: tuple[str, ...]  # the sides whose documents must be valid on the other
    lists_all: bool = False
    with_types: bool = False
    by_antichains: bool = False  # even if both sides are single-type


class CheckedWitness(NamedTuple):
    """A document that is valid on our side and not on the other."""

    tree: Tree  # of labels
    witness: str | None  # None if the tree is too large to print


class Candidate(NamedTuple):
    """What seems to be a break. It counts only once `proof` gives a document."""

    found: Break
    proof: Callable[[], CheckedWitness | None]
    path: str  # of the element whose content was compared
    place: Place | None = None
    method: str = "types"
    has_a_telling_path: bool = True
    tries: int = 1  # how many of the id's tries its proof uses up


class Doubt(NamedTuple):
    """Why containment could be neither shown nor refuted somewhere. Of those with one key, the first is reported."""

    key: Hashable
    text: str


class Proved(NamedTuple):
    """A break with the tree of its witness, and the method that found it."""

    found: Break
    tree: Tree
    method: str


class Comparer(ABC):
    """A way to compare two schemas. All but `__iter__` speak of the search as far as it has come."""

    @abstractmethod
    def __iter__(self) -> Iterator[Candidate | Doubt]: ...

    @abstractmethod
    def completed(self, found: Break) -> Break:
        """With an id that says where the break does not show."""

    def gaps(self) -> Iterable[str]:
        """What stands in the way of a yes, though no pair of elements shows it."""
        return ()

    def methods(self) -> list[str]:
        return ["types"]

    def coverage(self) -> dict[str, object]:
        """Details that say what was compared."""
        return {}

    def left_out(self) -> dict[str, object]:
        """Details that say what was not."""
        return {}

    def why_within(self) -> str:
        return WITHIN

    def remark(self) -> str:
        """What is added to the reason of a yes."""
        return ""

    def printable(self, proved: Proved) -> Proved:
        """For a break whose witness is too large: one with a smaller witness, if that can be found."""
        return proved


@dataclass
class SearchOutcome:
    """All that a search has found so far. It is still right if time runs out."""

    comparer: Comparer
    caveats: dict[str, object]
    breaks: list[Proved] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    methods: list[str] = field(default_factory=list)
    has_ended: bool = False

    @property
    def is_complete(self) -> bool:
        return self.has_ended and not self.doubts

    @property
    def is_clean(self) -> bool:
        return self.is_complete and not self.breaks

    @property
    def report(self) -> ComparisonReport:
        return ComparisonReport([one.found for one in self.breaks], self.doubts, self.is_complete)


class Listing:
    """Iterating gives the breaks that a comparer finds, one for each id."""

    def __init__(self, comparer: Comparer) -> None:
        self._comparer = comparer
        self._doubts: dict[Hashable, str] = {}
        self._paths: dict[str, dict[str, None]] = {}  # of each id that is proved
        self._tries = Counter[str]()

    def outcome(self, lists_all: bool, caveats: dict[str, object]) -> SearchOutcome:
        found, breaks = SearchOutcome(self._comparer, caveats), iter(self)
        found.breaks += islice(breaks, 1)
        found.has_ended = not found.breaks
        if found.breaks and lists_all:
            # The answer is known by now, and is not put at risk for a longer list.
            with deadline.time_slice(0.8 * deadline.remaining()), suppress(OutOfReach):
                for one in breaks:
                    found.breaks.append(one)
                found.has_ended = True
        found.breaks = [*map(self._completed, found.breaks)]
        found.doubts = list(dict.fromkeys([*self._comparer.gaps(), *self._doubts.values()]))
        found.methods = self._comparer.methods()
        return found

    def __iter__(self) -> Iterator[Proved]:
        for finding in self._comparer:
            if isinstance(finding, Doubt):
                self._doubts.setdefault(finding.key, finding.text)
            elif proved := self._if_new(finding):
                yield proved

    def _if_new(self, candidate: Candidate) -> Proved | None:
        found = candidate.found
        if (paths := self._paths.get(found.id)) is not None:
            paths |= {found.path: None} if len(paths) <= _MOST_PATHS and candidate.has_a_telling_path else {}
            return None
        self._tries[found.id] += candidate.tries
        if self._tries[found.id] > MOST_TRIES or (proof := candidate.proof()) is None:
            why = f"it seems that {found.reason}, but no document was found to show it"
            self._doubts.setdefault(found.id, in_doubt(candidate.path, why, candidate.place))
            return None
        self._doubts.pop(found.id, None)
        self._paths[found.id] = {found.path: None}
        return Proved(found._replace(witness=proof.witness), proof.tree, candidate.method)

    def _completed(self, proved: Proved) -> Proved:
        found = proved.found._replace(elsewhere=tuple(self._paths[proved.found.id])[1:])
        return proved._replace(found=self._comparer.completed(found))


def in_doubt(path: str, why: str, place: Place | None) -> str:
    return f"{path}: {why}" + (f" ({place})" if place and place.line else "")
