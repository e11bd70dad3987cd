"""A tight DIMS for what was observed. Every constraint kept held in every element, so all documents are valid."""

from collections.abc import Iterable

from solver.dime.form import Atom, Clause, Dime, Takes
from solver.schema.inference.observation import Observed, observe
from solver.schema.model.schema import Schema
from solver.xml.documents.sources import Document


def infer_schema(documents: Iterable[Document], loose: bool, load_entities: bool) -> Schema:
    """Reads each document once, and gives a schema with a DIME for each element name."""
    labels, roots = observe(documents, load_entities)
    rules = {label: _dime(observed, loose).to_expr() for label, observed in labels.items()}
    return Schema(None, rules).with_roots(roots)


def _dime(observed: Observed, loose: bool) -> Dime:
    position = {label: index for index, label in enumerate(observed.children)}
    atoms = _atoms(observed, position)
    if loose:
        atoms = [atom._replace(low=1, high=1 if atom.high == 1 else None) for atom in atoms]
    clauses = _with_mixing_clause(_exclusive_clauses(atoms, observed), observed)
    return Dime(sorted(clauses, key=lambda clause: min(position[atom.required[0]] for atom in clause.atoms)))


def _atoms(observed: Observed, position: dict[str, int]) -> list[Atom]:
    """Labels with equal counts share an atom. One that never outnumbers another may join it as optional."""
    children = observed.children
    atoms: dict[str, Atom] = {}  # by the first required label
    placed: set[str] = set()
    for label, child in sorted(children.items(), key=lambda item: len(item[1].bounded_by)):
        if label in placed:
            continue
        bounds = sorted(child.bounded_by, key=position.__getitem__)
        equal = tuple(other for other in bounds if label in children[other].bounded_by and other not in placed)
        if child.elements == observed.elements and child.fewest == child.most:
            equal = (label,)  # constant counts say it all
        placed.update(equal)
        hosts = [host for host in bounds if host in atoms and _gains(observed, label, host)]
        if hosts and len(equal) == 1:
            host = min(hosts, key=lambda host: (children[host].most, children[host].elements))
            atoms[host] = atoms[host]._replace(optional=(*atoms[host].optional, label))
        else:
            atoms[equal[0]] = Atom(equal, (), child.fewest, child.most)
    return list(atoms.values())


def _gains(observed: Observed, label: str, host: str) -> bool:
    """A DIME gives an optional label its host's range, so the dependency must be worth what that loses."""
    child, parent = observed.children[label], observed.children[host]
    floor = parent.fewest if parent.elements == observed.elements else 0
    keeps_its_kind = child.elements < observed.elements and (child.most > 1 or parent.most == 1)
    return keeps_its_kind and child.most > floor


def _exclusive_clauses(atoms: list[Atom], observed: Observed) -> list[Clause]:
    """Group atoms that never met, the most frequent first, so that a group is likely to be required."""
    groups: list[tuple[list[Atom], set[str]]] = []
    for atom in sorted(atoms, key=lambda atom: -observed.children[atom.required[0]].elements):
        beside = observed.children[atom.required[0]].beside
        group = next((group for group in groups if atom.required[0] not in group[1]), None)
        if group is None:
            group = [], set()
            groups.append(group)
        group[0].append(atom)
        group[1].update(beside)

    def covered(members: list[Atom]) -> bool:
        return sum(observed.children[atom.required[0]].elements for atom in members) == observed.elements

    return [
        Clause(Takes.EXACTLY_ONE if covered(members) else Takes.AT_MOST_ONE, tuple(members)) for members, _ in groups
    ]


def _with_mixing_clause(clauses: list[Clause], observed: Observed) -> list[Clause]:
    """(a | b)+ has no upper bounds, so only atoms that have none can say "at least one of these"."""
    loners = [c for c in clauses if c.takes is Takes.AT_MOST_ONE and len(c.atoms) == 1 and c.atoms[0].high is None]

    def always_one(members: list[Clause]) -> bool:
        labels = {clause.atoms[0].required[0] for clause in members}
        return observed.supports is not None and not any(map(labels.isdisjoint, observed.supports))

    if not always_one(loners):
        return clauses
    for clause in reversed(list(loners)):
        if always_one(rest := [other for other in loners if other is not clause]):
            loners = rest
    return [c for c in clauses if c not in loners] + [
        Clause(Takes.ONE_OR_MORE, tuple(clause.atoms[0] for clause in loners))
    ]
