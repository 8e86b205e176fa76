"""What tells whether a function has changed.

A pickle would not do: it holds line numbers and a notebook's file names, and of an imported function only the name.
"""

import copyreg
import dis
import hashlib
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import islice, product, starmap
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

from . import modules

#: What Python keeps in a class for itself. Some of it depends on the class's line, or on whether it was ever pickled.
_BOOKKEEPING = {"__dict__", "__weakref__", "__doc__", "__firstlineno__", "__slotnames__", "_abc_impl"}
#: Through these, code reaches other code that it does not name.
_DYNAMIC = {"exec", "globals", "__import__", "import_module", "run_path", "run_module", "spec_from_file_location"}
#: Code that has one of these words may draw with igraph on matplotlib.
_DRAWING = {"matplotlib", "pyplot", "plot"}
#: A longer string is not taken for a file's name.
_LONGEST_PATH = 1024
#: Strings are looked for as files in up to so many pairs with a folder.
_MOST_PAIRS = 20_000


@dataclass(frozen=True)
class Description:
    #: Its name, and a digest of its code and of all that this refers to.
    text: str
    #: The existing files that it names. It may read them.
    files: list[str]
    #: Why an edit may go unnoticed, if one may.
    doubt: str | None
    #: Whether it may draw.
    may_draw: bool


def describe(function: Callable[..., Any]) -> Description:
    walk = _Walk()
    digest = hashlib.sha256()
    for piece in walk.pieces(function):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    names = walk.names | walk.modules.words
    strings = sorted(walk.strings | walk.modules.words)
    reads_environment = not names.isdisjoint({"environ", "getenv"})
    variables = [(name, value) for name, value in sorted(os.environ.items()) if reads_environment and name in strings]
    digest.update(repr((walk.modules.digests(), variables)).encode())
    doubts = walk.doubts + [f"it uses {name}" for name in sorted(names & _DYNAMIC)]
    return Description(
        f"python: {getattr(function, '__name__', type(function).__name__)} {digest.hexdigest()[:16]}",
        _files(strings, walk.modules.folders),
        doubts[0] if doubts else None,
        not _DRAWING.isdisjoint(names.union(strings)),
    )


def _files(strings: list[str], homes: set[str]) -> list[str]:
    """The files that the strings name, alone or within a folder: one that another names, or one of `homes`."""
    strings = [string for string in strings if string.isprintable()]
    files = {string for string in strings if os.path.isfile(string)}
    folders = homes | {string for string in strings if os.path.isdir(string)} | set(map(os.path.dirname, files))
    pairs = islice(product(sorted(folders), strings), _MOST_PAIRS)
    return sorted(files.union(filter(os.path.isfile, starmap(os.path.join, pairs))))


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Those of the code, and of the functions and classes that it defines."""
    yield from (instruction for instruction in dis.get_instructions(code) if instruction.opname != "EXTENDED_ARG")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _content(cell: CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []


def _order(member: object) -> str:
    """A key for a set's members that is the same in every process."""
    return re.sub(r" at 0x\w+", "", repr(member))


class _Walk:
    """A walk through all that a value consists of, down to numbers, strings and the libraries' own objects."""

    def __init__(self) -> None:
        self.modules = modules.Modules()
        #: The globals and attributes that the user's code names.
        self.names: set[str] = set()
        self.strings: set[str] = set()
        self.doubts: list[str] = []

    def pieces(self, root: Any) -> Iterator[bytes]:
        # Each value that was met is kept beside its number, so that no other gets its id.
        seen: dict[int, tuple[int, Any]] = {}
        stack = [root]
        while stack:
            value = stack.pop()
            if type(value) is bytes:
                yield from (b"bytes", value)
            elif type(value) is int:
                yield hex(value).encode()
            elif value is None or type(value) in (bool, float, complex, str):
                yield repr(value).encode()
                if isinstance(value, str) and len(value) <= _LONGEST_PATH:
                    self.strings.add(value)
            elif id(value) in seen:
                yield f"again {seen[id(value)][0]}".encode()
            else:
                # Whether two equal tuples are one object is up to the compiler.
                if type(value) not in (tuple, frozenset):
                    seen[id(value)] = len(seen), value
                parts = self._parts(value)
                yield f"{type(value).__qualname__} {len(parts)}".encode()
                stack.extend(reversed(parts))

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple):
            return list(value)
        if type(value) in (dict, MappingProxyType):
            return list(value.items())
        if type(value) in (set, frozenset):
            return sorted(value, key=_order)
        if isinstance(value, CodeType):
            self.names.update(value.co_names)
            arguments = value.co_argcount, value.co_posonlyargcount, value.co_kwonlyargcount, value.co_flags
            handlers = getattr(value, "co_exceptiontable", None)
            return [value.co_code, value.co_names, value.co_varnames, value.co_consts, arguments, handlers]
        if isinstance(value, FunctionType):
            return self._of_function(value)
        if isinstance(value, type):
            return self._of_class(value)
        if isinstance(value, ModuleType):
            return self._of_module(value)
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, (staticmethod, classmethod)):
            return [value.__func__]
        if isinstance(value, property):
            return [type(value), value.fget, value.fset, value.fdel]
        if isinstance(value, cached_property):
            return [value.func]
        if isinstance(value, Enum):
            return [type(value), value.name, value.value]
        if isinstance(value, PurePath):
            return [str(value)]
        return self._of_object(value)

    def _of_function(self, function: FunctionType) -> list[Any]:
        # A decorator gives its wrapper the `__module__` of what it wraps, but not the globals.
        home = function.__globals__.get("__name__")
        state = [function.__defaults__, function.__kwdefaults__, list(map(_content, function.__closure__ or ()))]
        if modules.is_library(home):
            self.modules.add(str(home))
            names = [home, function.__module__, function.__qualname__, function.__code__.co_name]
            is_ready_made = "<locals>" not in function.__qualname__ and modules.is_library(function.__module__)
            return names if is_ready_made else [names, state, vars(function)]
        for module in {home, function.__module__}:
            self._add_home(module, function.__qualname__)
        instructions = list(_instructions(function.__code__))
        self._add_imports(instructions, function.__globals__.get("__package__"))
        loaded = [step.argval for step in instructions if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
        used = {name: function.__globals__[name] for name in loaded if name in function.__globals__}
        if "eval" in loaded:
            self.doubts.append("it uses eval")
        return [function.__code__, state, used, vars(function)]

    def _add_home(self, module: object, qualified_name: str) -> None:
        if isinstance(module, str):
            self.modules.add(module, qualified_name.partition(".")[0])

    def _add_imports(self, instructions: list[dis.Instruction], package: str | None) -> None:
        for level, names, step in zip(instructions, instructions[1:], instructions[2:], strict=False):
            if step.opname != "IMPORT_NAME":
                continue
            module = modules.absolute(step.argval, level.argval, package)
            self.modules.add_import(module, names.argval or ())
            if modules.find(module.partition(".")[0]) is None:
                self.doubts.append(f"it imports {step.argval}, which is not found here")

    def _of_class(self, cls: type) -> list[Any]:
        self._add_home(cls.__module__, cls.__qualname__)
        if modules.is_library(cls.__module__) and not self._is_made_at_run_time(cls):
            return [cls.__module__, cls.__qualname__]
        members = {name: member for name, member in vars(cls).items() if name not in _BOOKKEEPING}
        return [type(cls), cls.__bases__, members]

    @staticmethod
    def _is_made_at_run_time(cls: type) -> bool:
        """Such a class, as from `make_dataclass`, gets the module of the library that made it."""
        return cls.__module__ in ("types", "abc") and not hasattr(__import__(cls.__module__), cls.__name__)

    def _of_module(self, module: ModuleType) -> list[Any]:
        if modules.is_library(module.__name__) or modules.find(module.__name__) is not None:
            self.modules.add(module.__name__)
            return [module.__name__]
        if file := getattr(module, "__file__", None):
            self.doubts.append(f"it uses the module {module.__name__}, which was not imported by its name")
            return [module.__name__, file]
        return [{name: member for name, member in vars(module).items() if not name.startswith("__")}]

    def _of_object(self, value: Any) -> list[Any]:
        """What a pickle would keep of it."""
        # Asking for the attributes may create their dict, which the pickle then holds. So it comes first.
        attributes = getattr(value, "__dict__", {})
        try:
            reducer = copyreg.dispatch_table.get(type(value))
            reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        except Exception:
            # A lock or an open file, say. It cannot be sent, so it is a module's, whose source counts.
            return [type(value), attributes]
        if isinstance(reduced, str):
            # It goes by its name, as a cached function does.
            self._add_home(getattr(value, "__module__", None), reduced)
            return [type(value), reduced, getattr(value, "__wrapped__", None)]
        parts = [list(part) if isinstance(part, Iterator) else part for part in reduced]
        wrapped = attributes.get("__wrapped__")
        return [type(value), parts, wrapped]
