"""The words over a and b that lie in a box, as pairs of counts, straight from the definitions."""

from solver.expr.nodes import Choice, Concat, Symbol, fold

AXES = "ab"


def pairs(expr, box):
    def sums(ones, others):
        return {(a + c, b + d) for a, b in ones for c, d in others if a + c <= box[0] and b + d <= box[1]}

    def words(node, below):
        if isinstance(node, Symbol):
            return sums({(0, 0)}, {(1, 0) if node.name == "a" else (0, 1)})
        if isinstance(node, Choice):
            return set().union(*below)
        found = {(0, 0)}
        for part in below if isinstance(node, Concat) else below * node.interval.low:
            found = sums(found, part)
        if not isinstance(node, Concat):
            newest, (copies, high) = found, node.interval
            while newest and copies != high:
                newest, copies = sums(newest, below[0]) - found, copies + 1
                found = found | newest
        return found

    return fold(expr, words)[expr]


def as_pair(word):
    return tuple(word.get(symbol, 0) for symbol in AXES)
