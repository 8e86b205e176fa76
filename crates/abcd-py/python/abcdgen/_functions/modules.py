"""What identifies an imported module: a library's installed files, or the source of the user's own.

An attempt's process imports these afresh, so it is their files that count, and not what this process once loaded.
"""

import ast
import hashlib
import importlib.metadata
import importlib.util
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, all_suffixes
from pathlib import Path

_LIBRARY_FOLDERS = [Path(sysconfig.get_path(name)) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
_LIBRARY_FOLDERS.append(Path(site.getusersitepackages()))
_OUR_PACKAGE = __name__.partition(".")[0]


def find(name: str) -> ModuleSpec | None:
    """Where a module is, without running any of it."""
    if name == "__main__":
        return None
    if name in sys.modules:
        return getattr(sys.modules[name], "__spec__", None)
    package, _, last = name.rpartition(".")
    if not package:
        return importlib.util.find_spec(name) if name else None
    parent = find(package)
    if parent is None or parent.submodule_search_locations is None:
        return None
    folders = list(parent.submodule_search_locations)
    found = PathFinder.find_spec(last, folders)
    if found is None:
        return None
    spec = ModuleSpec(name, found.loader, origin=found.origin)
    if found.submodule_search_locations is not None:
        spec.submodule_search_locations = [str(Path(folder, last)) for folder in folders]
    return spec


def is_library(name: object) -> bool:
    """Whether the module of this name is Python's, an installed package's, or ours."""
    if not isinstance(name, str):
        return False
    top = name.partition(".")[0]
    spec = find(top)
    if spec is None:
        return False
    if top == _OUR_PACKAGE or spec.origin in ("built-in", "frozen"):
        return True
    places = [spec.origin] if spec.origin else list(spec.submodule_search_locations or ())
    return bool(places) and all(map(_is_installed, places))


@cache
def _is_installed(place: str) -> bool:
    path = Path(place)
    has_library_name = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return has_library_name or any(path.is_relative_to(folder) for folder in _LIBRARY_FOLDERS)


@cache
def _distributions() -> dict[str, list[str]]:
    return dict(importlib.metadata.packages_distributions())


def _installed(top: str) -> list[str]:
    """A library's version, and the installer's hashes of its files, which also change if the version does not."""
    if top == _OUR_PACKAGE or top in sys.stdlib_module_names:
        return []
    try:
        distributions = [importlib.metadata.distribution(top)]
    except importlib.metadata.PackageNotFoundError:
        distributions = [found for name in _distributions().get(top, ()) for found in _named(name)]
    lines = []
    for distribution in distributions:
        files = (distribution.read_text("RECORD") or "").splitlines()
        lines.append(distribution.version)
        lines += [line for line in files if line.startswith((f"{top}/", f"{top}.")) and ".pyc," not in line]
    return sorted(lines)


def _named(name: str) -> list[importlib.metadata.Distribution]:
    """The distribution of this name, unless it has been removed."""
    return list(importlib.metadata.distributions(name=name))[:1]


def absolute(name: str, level: int, package: str | None) -> str:
    """The module that an import with `level` dots means in `package`, or "" if there is none."""
    try:
        return importlib.util.resolve_name("." * level + name, package)
    except ImportError:
        return ""


def _is_main_guard(statement: ast.stmt) -> bool:
    if not isinstance(statement, ast.If) or statement.orelse:
        return False
    return ast.unparse(statement.test) == "__name__ == '__main__'"


def _words(statements: Iterable[ast.stmt]) -> Iterator[str]:
    """The names, attributes and strings in these statements."""
    for node in (node for statement in statements for node in ast.walk(statement)):
        if isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def _reachable(statements: list[ast.stmt], names: set[str]) -> list[ast.stmt]:
    """All but the plain functions to which neither `names` nor the other statements lead."""
    names = set(names)
    while True:
        kept = [
            statement
            for statement in statements
            if not isinstance(statement, ast.FunctionDef) or statement.decorator_list or statement.name in names
        ]
        words = set(_words(kept))
        if words <= names:
            return statements if "globals" in names else kept
        names |= words


class Modules:
    """The modules that a function needs, with all that the user's own import in turn."""

    def __init__(self) -> None:
        #: The names that are used of each module, or None for all.
        self._wanted: dict[str, set[str] | None] = {}
        self._digests: dict[str, str] = {}
        #: The names, attributes and strings in the source that was read.
        self.words: set[str] = set()
        #: The folders of that source.
        self.folders: set[str] = set()

    def digests(self) -> list[tuple[str, str]]:
        return sorted(self._digests.items())

    def add(self, module: str, name: str | None = None) -> None:
        """Adds a module, or only one name in it with all that this leads to."""
        if is_library(module):
            top = module.partition(".")[0]
            if top not in self._digests:
                self._digests[top] = _digest(repr(_installed(top)).encode())
            return
        known = self._wanted.get(module, set())
        spec = find(module)
        if spec is None or known is None or name in known:
            return
        self._wanted[module] = None if name is None else known | {name}
        if package := module.rpartition(".")[0]:
            self.add(package, "__path__")
        if spec.origin is not None:
            self._read(spec, Path(spec.origin))
        if name is None:
            # Whoever holds a package can reach any of its modules as an attribute.
            for child in _children(spec):
                self.add(child)

    def add_import(self, module: str, names: Iterable[str]) -> None:
        """Adds what `from module import names` loads, or with no names `import module`."""
        names = list(names)
        if not names or "*" in names:
            self.add(module)
            return
        for name in names:
            self.add(module, name)
            if not is_library(module):
                self.add(f"{module}.{name}")

    def _read(self, spec: ModuleSpec, file: Path) -> None:
        try:
            content = file.read_bytes()
        except OSError:
            # It may be in an archive, which is then the nearest thing to its file.
            archive = next((parent for parent in file.parents if parent.is_file()), None)
            self._digests[spec.name] = _digest(archive.read_bytes() if archive else b"")
            return
        try:
            statements = [statement for statement in ast.parse(content).body if not _is_main_guard(statement)]
        except (SyntaxError, ValueError):
            self._digests[spec.name] = _digest(content)
            return
        if (names := self._wanted[spec.name]) is not None:
            statements = _reachable(statements, names)
        self._digests[spec.name] = _digest("".join(map(ast.dump, statements)).encode())
        self.folders.add(str(file.parent))
        self.words.update(_words(statements))
        for node in (node for statement in statements for node in ast.walk(statement)):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    self.add(alias.name)
            elif isinstance(node, ast.ImportFrom):
                module = absolute(node.module or "", node.level, spec.parent)
                self.add_import(module, (alias.name for alias in node.names))


def _children(package: ModuleSpec) -> Iterator[str]:
    """The modules and packages that are directly in a package."""
    for folder in map(Path, package.submodule_search_locations or ()):
        for path in sorted(folder.iterdir()) if folder.is_dir() else ():
            name = path.name.partition(".")[0]
            is_module = path.name.endswith(tuple(all_suffixes())) or (path / "__init__.py").is_file()
            if is_module and name.isidentifier() and not name.startswith("__"):
                yield f"{package.name}.{name}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
