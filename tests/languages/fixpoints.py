"""Random systems of definitions, and their short words by Kleene iteration. Nothing here uses the engine."""

from itertools import product

SYMBOLS, LONGEST = "ab", 7
BOX = [word for word in product(range(LONGEST + 1), repeat=len(SYMBOLS)) if sum(word) <= LONGEST]
EMPTY = {(0, 0)}


def counts(word):
    return dict(zip(SYMBOLS, word, strict=True))


def vector(word):
    return tuple(word.get(symbol, 0) for symbol in SYMBOLS)


def plus(ones, others):
    return {(a + c, b + d) for a, b in ones for c, d in others if a + b + c + d <= LONGEST}


def words_of(tree, values):
    if isinstance(tree, str):
        return values.get(tree) or {"a": {(1, 0)}, "b": {(0, 1)}, "()": EMPTY}.get(tree, set())
    sign, *operands = tree
    if sign in ("|", "||"):
        left, right = (words_of(operand, values) for operand in operands)
        return left | right if sign == "|" else plus(left, right)
    (low, high), body, sums, found = sign, words_of(operands[0], values), EMPTY, set()
    for copies in range(1 + (low + LONGEST if high == "*" else high)):
        found, sums = found | sums if copies >= low else found, plus(sums, body)
    return found


def text_of(tree):
    if isinstance(tree, str):
        return tree
    sign, *operands = tree
    texts = list(map(text_of, operands))
    return f"({f' {sign} '.join(texts)})" if isinstance(sign, str) else f"{texts[0]}[{sign[0]},{sign[1]}]"


def random_tree(rng, names, leaves):
    if leaves == 1:
        tree = rng.choice([*SYMBOLS * 3, *names * 2, "()", "{}"])
    else:
        left = rng.randint(1, leaves - 1)
        tree = rng.choice(["|", "||"]), random_tree(rng, names, left), random_tree(rng, names, leaves - left)
    return (rng.choice([(0, 1), (0, "*"), (1, "*"), (2, 2), (1, 3), (0, 0)]), tree) if rng.random() < 0.15 else tree


def random_system(rng, is_recursive=True):
    """Its text, and its words of up to LONGEST symbols."""
    names = ["X", "Y", "Z"][: rng.randint(1, 3)]
    bodies = {
        name: ("|", *(random_tree(rng, names if is_recursive else names[:place], rng.randint(1, 4)) for _ in "12"))
        for place, name in enumerate(names)
    }
    start, values = rng.choice([names[-1], names[-1], random_tree(rng, names, 2)]), {}
    while (more := {name: words_of(body, values) for name, body in bodies.items()}) != values:
        values = more
    definitions = [f"{name} = {text_of(bodies[name])}; " for name in rng.sample(names, len(names))]
    return "".join(definitions) + text_of(start), words_of(start, values)


def random_automaton(rng):
    """Its edges, start and final states, and the short words that it reads."""
    states = [0, "a", ("any", 1), "q0", None][: rng.randint(1, 5)]
    edges = [(rng.choice(states), rng.choice([*SYMBOLS, *SYMBOLS, None]), rng.choice(states)) for _ in states * 2]
    finals, reached, pending = rng.sample(states, rng.randint(1, min(2, len(states)))), set(), {(0, (0, 0))}
    while pending:
        reached |= pending
        pending = {
            (target, longer)
            for state, word in pending
            for source, label, target in edges
            if source == state
            for longer in plus({word}, words_of(label or "()", {}))
        } - reached
    return (edges, 0, finals), {word for state, word in reached if state in finals}
