"""What the code imports is what `pyproject.toml` asks pip for."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, version

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
OURS = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
PDF_PROCESS = [*(ROOT / "memos/reading/files").glob("pdf_*.py")]
DECLARED = {
    canonicalize_name(each.name): each.specifier
    for each in map(Requirement, PROJECT["project"]["dependencies"])
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_imported_library_is_declared():
    files = [path for package in OURS for path in (ROOT / package).rglob("*.py")]
    libraries = {name for path in files for name in imported(path)}
    # The process that opens PDFs imports its neighbours by their bare names.
    libraries -= {*OURS, *sys.stdlib_module_names, *(path.stem for path in PDF_PROCESS)}
    assert {"limits", "kombu"} <= libraries
    providers = packages_distributions()
    undeclared = {
        name
        for name in libraries
        if not DECLARED.keys() & map(canonicalize_name, providers.get(name, ()))
    }
    assert undeclared == set()


def test_the_tested_versions_are_among_those_declared():
    assert [name for name, allowed in DECLARED.items() if version(name) not in allowed] == []


def test_no_axes_is_allowed_that_lacks_the_retry_after_setting():
    assert not [*DECLARED["django-axes"].filter(["8.0.0", "8.3.1"])]
