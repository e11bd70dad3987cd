"""Which files an XSD is made of. Every location is resolved here, to a local file or to none."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import xmlschema
from xmlschema.locations import FALLBACK_LOCATIONS

from solver.base.errors import InputError
from solver.base.files import address_of, display_name, is_file
from solver.base.phrases import listed
from solver.schema.formats.sources import Source
from solver.schema.formats.xsd import wsdl
from solver.schema.formats.xsd.nodes import WSDL_ROOTS, XsdNode, read_tree
from solver.schema.formats.xsd.versions import conditions_of, pruned
from solver.schema.model.declarations import Version
from solver.xml.documents.catalog import cataloged, local_paths, locate
from solver.xml.documents.names import XML, XSD, XSI, expanded, local_part
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Held

BUNDLED = Path(xmlschema.__file__).resolve().parent
INCLUSIONS = ("include", "redefine", "override")
BUILT_IN_NAMESPACES = (XSD, XSI, XML)
# Each of these has a set of names of its own.
_KINDS = {"simpleType": "type", "complexType": "type"}
_KINDS |= {tag: tag for tag in ("element", "attribute", "group", "attributeGroup", "notation")}


class Global(NamedTuple):
    """A top-level component, by its kind and its expanded name."""

    kind: str
    name: str


class XsdFile(NamedTuple):
    """One schema document, with the target namespace under which it is read."""

    address: Path  # the same however the file is reached
    path: Path | None  # as messages show it; None for text
    root: XsdNode
    namespace: str  # for one with none of its own, that of the file which includes it

    @property
    def chameleon(self) -> str:
        return "" if self.root.get("targetNamespace") else self.namespace

    def declared(self) -> set[Global]:
        named = (node for node in self.root.children if node.tag in _KINDS)
        return {Global(_KINDS[node.tag], expanded(self.namespace, node.get("name"))) for node in named}


class Gap(NamedTuple):
    """An import or an include whose file is not at hand."""

    node: XsdNode
    namespace: str
    cause: str
    is_bundled: bool = False  # a bundled schema for that namespace is read in its place

    @property
    def location(self) -> str:
        return self.node.get("schemaLocation")


@dataclass
class Gathered:
    """The first file is the main one. `tops` are those that no other file needs to lead to."""

    files: list[XsdFile] = field(default_factory=list)
    tops: list[XsdFile] = field(default_factory=list)
    links: dict[XsdNode, Path] = field(default_factory=dict)
    declared: set[Global] = field(default_factory=set)
    gaps: list[Gap] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class XsdFiles:
    """Each is read once, whatever versions are tried."""

    def __init__(self, sources: list[Source]) -> None:
        self._trees: dict[Path, XsdNode] = {}
        self._sources: dict[Path, Path | None] = {}
        self._wsdls: set[Path] = set()
        for number, (content, path) in enumerate(sources):
            # Its content is at hand, so its address only has to lead back to it when another file includes it.
            address = address_of(path) if path and is_file(path) else Path(f"/schema{number}.xsd").absolute()
            self._trees[address] = read_tree(Reader(Held(content, path), namespaces=True, load_entities=True))
            self._add(address, path)
        if not self._sources:
            raise next(iter(self._trees.values())).fault("this WSDL holds no schema")

    def _add(self, address: Path, path: Path | None) -> None:
        if (root := self.tree(address, path)).tag not in WSDL_ROOTS:
            self._sources.setdefault(address, path)
        elif address not in self._wsdls:
            self._wsdls.add(address)
            self._add_held(root, address, path)

    def _add_held(self, root: XsdNode, address: Path, path: Path | None) -> None:
        imports, others = [], []
        for node in wsdl.references(root):
            found = locate(node.get("schemaLocation"), None, path.parent) if path else None
            if found and not found.is_namesake and self.tree(address_of(found.path), found.path).tag in WSDL_ROOTS:
                others.append(found.path)
            else:
                imports.append(node)
        schemas = [wsdl.schema_of(imports)] if imports else []
        for number, schema in enumerate(schemas + wsdl.held_schemas(root)):
            inner = address.with_name(f"{address.name}.{number}.held")
            self._trees[inner], self._sources[inner] = schema, path
        for other in others:
            self._add(address_of(other), other)

    def tree(self, address: Path, path: Path | None) -> XsdNode:
        """The source tree of a file. Each file is read once."""
        if address not in self._trees:
            assert path
            self._trees[address] = read_tree(Reader(path, namespaces=True, load_entities=True))
        return self._trees[address]

    def gathered(self, version: Version | None) -> Gathered:
        """With no version, nothing is left out, and a faulty file is passed over."""
        return _Gatherer(self, version).gathered(self._sources, has_a_main=not self._wsdls)


class _Gatherer:
    def __init__(self, files: XsdFiles, version: Version | None) -> None:
        self._files, self._version = files, version
        self._found = Gathered()
        self._taken: set[tuple[Path, str]] = set()
        self._supplied: set[str] = set()  # the namespaces of the files that the user added, or that a WSDL holds

    def gathered(self, sources: dict[Path, Path | None], has_a_main: bool) -> Gathered:
        found, families = self._found, []
        for address, path in sources.items():
            top = self._file(address, path)
            if family := self._take(top, None):
                self._supplied |= {top.namespace} if found.tops or not has_a_main else set()
                found.tops.append(top)
                families += family
        self._follow_imports(families)
        return found

    def _follow_imports(self, files: list[XsdFile]) -> None:
        for file in files:
            for node in file.root.all("import"):
                if (namespace := node.get("namespace")) == file.namespace and self._version:
                    raise node.flaw("a file cannot import its own namespace; xs:include would do")
                if imported := self._linked(file, node, namespace):
                    self._follow_imports(self._take(imported, node))

    def _file(self, address: Path, path: Path | None, namespace: str = "") -> XsdFile:
        if (whole := self._files.tree(address, path)).tag in WSDL_ROOTS:
            raise whole.fault("this is a WSDL, which an XSD cannot import or include; give it with --with")
        root = pruned(whole, self._version) if self._version else whole
        if root is not whole and _is_hollow(root) and not _is_hollow(whole):
            self._warn(*_why_hollow(whole, self._version))
        return XsdFile(address, path, root, root.get("targetNamespace") or namespace)

    def _take(self, first: XsdFile, link: XsdNode | None) -> list[XsdFile]:
        """The new ones among it and all that it includes. There are none if they declare a name a second time."""
        found, family = self._found, self._family(first)
        declared = {name for file in family for name in file.declared()}
        if twice := sorted(declared & found.declared):
            again = f"it declares {local_part(twice[0].name)} again"
            self._warn(link or first.root, f"{display_name(first.path or '<text>')} is not read, since {again}")
            found.links.pop(link or first.root, None)
            return []
        self._taken |= {(file.address, file.namespace) for file in family}
        found.declared |= declared
        found.files += family
        return family

    def _family(self, first: XsdFile) -> list[XsdFile]:
        family = {} if (key := (first.address, first.namespace)) in self._taken else {key: first}
        pending = list(family.values())
        for file in pending:  # grows as it goes
            for node in file.root.all(*INCLUSIONS):
                other = self._linked(file, node, file.namespace)
                if other and (key := (other.address, other.namespace)) not in self._taken and key not in family:
                    family[key] = other
                    pending.append(other)
        return pending

    def _linked(self, file: XsdFile, node: XsdNode, namespace: str) -> XsdFile | None:
        if (path := self._located(file, node, namespace)) is None:
            return None
        try:
            other = self._file(address_of(path), path, namespace)
            if other.namespace != namespace:
                has, wanted = other.namespace, namespace or "none"
                raise node.flaw(f"the namespace of {node.get('schemaLocation')} is {has}; expected {wanted}")
        except InputError:
            if self._version:
                raise
            return None
        self._found.links[node] = other.address
        return other

    def _located(self, file: XsdFile, node: XsdNode, namespace: str) -> Path | None:
        written, is_import = node.get("schemaLocation"), node.tag == "import"
        is_ours = BUNDLED in file.address.parents
        found = locate(written, None, file.path.parent) if written and file.path else None
        if found and not found.is_namesake:
            return found.path
        if is_import and namespace in self._supplied:
            return None
        if found:
            if not is_ours:
                self._warn(node, found.in_place_of(written))
            return found.path
        # A catalog may know an import by its namespace alone.
        if is_import and namespace and file.path and (path := cataloged(namespace, file.path.parent)):
            return path
        bundled = _bundled(namespace) if is_import else None
        is_standard = namespace in BUILT_IN_NAMESPACES and (not written or "//www.w3.org/" in written)
        if not is_ours and not (is_import and is_standard):
            self._note_gap(file, node, namespace, is_bundled=bool(bundled))
        return None if namespace in BUILT_IN_NAMESPACES else bundled

    def _note_gap(self, file: XsdFile, node: XsdNode, namespace: str, is_bundled: bool) -> None:
        written = node.get("schemaLocation")
        why = "is not on this machine or in an XML catalog" if file.path else "text cannot do: pass a pathlib.Path"
        cause = f"it {node.tag}s {written}, which {why}"
        if node.tag != "import" and any(child.tag != "annotation" for child in node.children) and self._version:
            raise node.fault(cause)
        if written:
            self._warn(node, cause + (f"; a bundled schema for {namespace} is read in its place" if is_bundled else ""))
        else:
            cause = f"it imports {namespace or 'the names with no namespace'}, but names no file"
        self._found.gaps.append(Gap(node, namespace, cause, is_bundled))

    def _warn(self, node: XsdNode, message: str) -> None:
        self._found.warnings.append(f"{node.place}: {message}")


def _bundled(namespace: str) -> Path | None:
    addresses = FALLBACK_LOCATIONS.get(namespace, [])
    paths = local_paths(addresses if isinstance(addresses, str) else addresses[0] if addresses else "")
    return next((path for path in paths if path.is_file()), None)


def _is_hollow(root: XsdNode) -> bool:
    return not root.all(*_KINDS, *INCLUSIONS)


def _why_hollow(whole: XsdNode, version: Version | None) -> tuple[XsdNode, str]:
    culprit = next(node for node in (*whole.all(*_KINDS, *INCLUSIONS), whole) if conditions_of(node))
    culprit = whole if version and not pruned(whole, version).children and conditions_of(whole) else culprit
    causes = listed([f'vc:{name}="{text}"' for name, text in conditions_of(culprit).items()], "and")
    return culprit, f"as XSD {version} the file declares nothing, because of {causes}; --xsd-version picks the version"
