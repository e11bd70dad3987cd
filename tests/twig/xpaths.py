"""Random queries beyond twigs, each with the same in XPath 1.0, and what lxml selects with them."""

from typing import NamedTuple

from lxml import etree


class Both(NamedTuple):
    ours: str
    xpath: str

    def __add__(self, other):
        other = Both(other, other) if isinstance(other, str) else other
        return Both(self.ours + other.ours, self.xpath + other.xpath)


NOTHING = Both("", "")


class RandomQueries:
    def __init__(self, rng, names="rabc", attributes="xy", texts=("t", "u", "1", "", " ")):
        self.rng, self.names, self.attributes, self.texts = rng, [*names, "*"], [*attributes, "*"], texts

    def query(self, size=2):
        start = NOTHING + self.rng.choice(["/", "//", "//"]) + self.rng.choice(self.names) + self._predicate(size)
        path = start + self._rest(size)
        return path + " | " + self.query(size - 1) if size and self.rng.random() < 0.15 else path

    def relative(self, size):
        """Plain XPath, for any processor."""
        return self._path(size).xpath.replace("compares", "starts-with")

    def _rest(self, size):
        if self.rng.random() < 0.55:
            return NOTHING
        return NOTHING + self.rng.choice(["/", "/", "//"]) + self._path(size)

    def _path(self, size):
        name, attribute = self.rng.choice(self.names), self.rng.choice(self.attributes)
        steps = [name, name, name, f"@{attribute}", f"@{attribute}", "text()", "..", "."]
        step = self.rng.choice([*steps, f"parent::{name}", f"ancestor::{name}", f"self::{name}"])
        xpath = {".": "self::node()", "..": "parent::node()"}.get(step, step)
        return Both(step, xpath) + self._predicate(size - 1) + self._rest(size - 1)

    def _predicate(self, size):
        return NOTHING + "[" + self._condition(size) + "]" if size > 0 and self.rng.random() < 0.7 else NOTHING

    def _condition(self, size):
        roll = self.rng.random()
        if roll < 0.25:
            return NOTHING + "not(" + self._condition(size) + ")"
        if roll < 0.55 and size:
            operator = self.rng.choice([" and ", " and ", " or "])
            return NOTHING + "(" + self._condition(size - 1) + operator + self._condition(size - 1) + ")"
        text = self.rng.choice(self.texts)
        return self._path(size) + (Both(f'="{text}"', f'[compares(., "{text}")]') if roll > 0.75 else "")


def _compares(_, nodes, text):
    """lxml hands over no document node, and no comment has a text that `=` looks at."""
    if not nodes or isinstance(node := nodes[0], etree._Comment | etree._ProcessingInstruction):
        return False
    return text == (node if isinstance(node, str) else "".join(node.xpath("text()")).strip())


def count(xpath, document, namespaces=None):
    tree = etree.fromstring(document).getroottree() if isinstance(document, str) else document
    return int(tree.xpath(f"count({xpath})", extensions={(None, "compares"): _compares}, namespaces=namespaces))


def random_document(rng, depth=3):
    name = rng.choice("rabc")
    attributes = "".join(f' {one}="{rng.choice("tu1 ")}"' for one in "xyz" if rng.random() < 0.3)
    leaves = ["t", "u", " ", "1", "<!--t-->", "<?p t?>", "<![CDATA[t]]>"]
    items = range(rng.randint(0, 4))
    content = [random_document(rng, depth - 1) if depth and rng.random() < 0.6 else rng.choice(leaves) for _ in items]
    return f"<{name}{attributes}>{''.join(content)}</{name}>"
