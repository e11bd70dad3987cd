"""Random regular graphs. Nearly all are expanders, which is what makes a formula on them hard for resolution."""

from random import Random

Edge = tuple[int, int]


def regular_graph(rng: Random, vertices: int, degree: int) -> list[Edge]:
    """A union of random perfect matchings, of which the first comes first. Edges may be parallel."""
    edges: list[Edge] = []
    for _ in range(degree):
        order = rng.sample(range(vertices), vertices)
        edges += zip(order[::2], order[1::2], strict=True)
    return edges


def pigeons_to_holes(rng: Random, holes: int, degree: int, fit: bool) -> list[Edge]:
    """A regular bipartite graph whose first edges are a perfect matching. Unless they `fit`, one pigeon is added."""
    edges = [edge for _ in range(degree) for edge in enumerate(rng.sample(range(holes), holes))]
    if not fit:
        edges += [(holes, hole) for hole in rng.sample(range(holes), min(degree, holes))]
    return list(dict.fromkeys(edges))


def incident(edges: list[Edge], ends: tuple[int, ...] = (0, 1)) -> list[list[int]]:
    """For each vertex, the edges that have it at one of these ends. Edges count from 1, so each is a variable."""
    found: dict[int, list[int]] = {}
    for number, edge in enumerate(edges, 1):
        for end in ends:
            found.setdefault(edge[end], []).append(number)
    return [found[vertex] for vertex in sorted(found)]


def even_near(size: float) -> int:
    return max(2, 2 * round(size / 2))
