"""Names with their namespaces, in the form in which expat reports them."""

from collections import Counter
from collections.abc import Iterable, Sequence

SEPARATOR = "\x1f"  # no XML text can hold it
XML_SPACE = " \t\r\n"
XML = "http://www.w3.org/XML/1998/namespace"
XSD = "http://www.w3.org/2001/XMLSchema"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
XINCLUDE = ("http://www.w3.org/2001/XInclude", "http://www.w3.org/2003/XInclude")  # libxml2 takes a draft's too
SCHEMATRON = ("http://purl.oclc.org/dsdl/schematron", "http://www.ascc.net/xml/schematron")


def expanded(namespace: str, local: str) -> str:
    return f"{namespace}{SEPARATOR}{local}" if namespace else local


def namespace_of(name: str) -> str:
    return name.rpartition(SEPARATOR)[0]


def local_part(name: str) -> str:
    """Of an expanded name, or of one that is written with a prefix."""
    return name.rpartition(SEPARATOR)[2].rpartition(":")[2] or name


def shown(name: str) -> str:
    """For messages, where the namespace is seldom the point."""
    namespace, _, local = name.rpartition(SEPARATOR)
    return {XML: "xml:", XSI: "xsi:"}.get(namespace, "") + local


def from_braces(name: str) -> str:
    """From ElementTree's `{namespace}local`."""
    namespace, brace, local = name.rpartition("}")
    return expanded(namespace[1:], local) if brace else name


def in_braces(name: str) -> str:
    namespace, _, local = name.rpartition(SEPARATOR)
    return f"{{{namespace}}}{local}" if namespace else local


def told_from(name: str, others: Iterable[str]) -> str:
    """As it is shown, or with its namespace if another would be shown the same."""
    is_unclear = any(other != name and shown(other) == shown(name) for other in others)
    return in_braces(name) if is_unclear else shown(name)


def all_told_apart(names: Sequence[str]) -> dict[str, str]:
    looks = Counter(map(shown, names))
    return {name: shown(name) if looks[shown(name)] == 1 else in_braces(name) for name in names}
