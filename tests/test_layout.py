"""Imports point down only, and the package's parts stay apart."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import skbio_ilp

PACKAGE = Path(skbio_ilp.__file__).parent
LEVELS = {
    "core": 0,
    "parallel": 1,
    "checks": 1,
    **dict.fromkeys(["align", "reversals", "duploss", "dcj", "blocks"], 2),
    "io": 3,
    "phylo": 4,
    "report": 5,
    "cli": 6,
}
SOURCES = sorted(
    path for path in PACKAGE.glob("*/**/*") if path.suffix in {".py", ".pyi", ".pyx", ".pxd"}
)
FOLDERS = sorted({path.parent for path in SOURCES})
# A pattern rather than `ast`, so that it reads the Cython kernels too.
IMPORT = re.compile(r"^ *(?:from +([\w.]+) +c?import +(\([^)]*|.*)|c?import +([\w.]+))", re.M)
# The lookbehind keeps a row of gaps, such as "ac--gt", from counting as a flag.
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]+")
FLAGS_OF_OTHER_TOOLS = {"--annotated", "--include", "--lineage", "--mode"}
# Comments and docstrings are matched too, but not captured, so that their quotes are skipped.
KERNEL_STRING = re.compile(r'(?s)#[^\n]*|""".*?"""|"([^"\n]*)"')


def imports(path):
    """The full name of everything that a file imports."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for origin, names, module in IMPORT.findall(path.read_text(encoding="utf-8")):
        if module:
            yield module
        for name in re.findall(r"(?:^|,)[\s(]*(\w+)", names):
            yield f"{resolve_name(origin, package)}.{name}"


def part_of(path):
    return path.relative_to(PACKAGE).parts[0]


@pytest.mark.parametrize("part", sorted(set(map(part_of, SOURCES))))
def test_imports_point_down_only(part):
    allowed = {part, "__doc__", "__version__"} | {p for p in LEVELS if LEVELS[p] < LEVELS[part]}
    faults = [
        (path.name, name)
        for path in SOURCES
        if part_of(path) == part
        for name in imports(path)
        if name.startswith("skbio_ilp.") and name.split(".")[1] not in allowed
    ]
    assert faults == []


def test_only_the_core_imports_scip():
    users = [path for path in SOURCES if any(n.startswith("pyscipopt") for n in imports(path))]
    assert {path.parent for path in users} == {PACKAGE / "core" / "scip"}


def test_no_import_circle():
    """Imports inside functions, and those only for type checking, count too."""
    names = {
        path: ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        )
        for path in SOURCES
    }
    graph = {name: set() for name in names.values()}
    for path, module in names.items():
        # A stub names the types that its kernel is handed, and imports nothing.
        for name in imports(path) if path.suffix != ".pyi" else ():
            graph[module] |= {name if name in graph else name.rpartition(".")[0]} - {module}
    assert sum(map(len, graph.values())) > len(graph)
    TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: str(folder.relative_to(PACKAGE)))
def test_a_folder_says_what_it_holds(folder):
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))


def test_every_kernel_that_python_imports_has_a_stub():
    used = {n.rpartition(".")[0] for path in SOURCES if path.suffix == ".py" for n in imports(path)}
    kernels = [
        PACKAGE.parent.joinpath(*name.split(".")).with_suffix(".pyx") for name in used if name
    ]
    kernels = [path for path in kernels if path.exists()]
    assert kernels
    assert [path.name for path in kernels if not path.with_suffix(".pyi").exists()] == []


@pytest.mark.parametrize("name", skbio_ilp.__all__)
def test_every_public_name_loads_and_is_documented(name):
    assert getattr(skbio_ilp, name).__doc__


def texts(path):
    """The strings of a module that can reach a user, which leaves out its docstrings."""
    source = path.read_text(encoding="utf-8")
    if path.suffix != ".py":
        return [text for text in KERNEL_STRING.findall(source) if text]
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = [n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
    return [value for value in constants if isinstance(value, str)]


def test_no_module_below_the_command_spells_a_flag():
    """A remedy is data from `core.advice`, so that each kind of caller can word it."""
    spelt = {
        (path.relative_to(PACKAGE).as_posix(), flag)
        for path in SOURCES
        for text in texts(path)
        for flag in FLAG.findall(text)
    }
    spelt = {(name, flag) for name, flag in spelt if flag not in FLAGS_OF_OTHER_TOOLS}
    below = {(name, flag) for name, flag in spelt if not name.startswith("cli/")}
    assert spelt - below
    assert sorted(below) == []
