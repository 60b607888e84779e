"""Run the examples of the README, of every page under docs/ and of the docstrings.

On a page, ``>>>`` blocks are doctests and other ``python`` blocks must run; they share their
variables. ``console`` blocks must print what they show, and the ``skbio-ilp`` lines of ``sh``
blocks must succeed. ``...`` stands for any text, and running times are not compared.
"""

import doctest
import importlib
import os
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest

import skbio_ilp

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(skbio_ilp.__path__, "skbio_ilp.")]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def shell(command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        command,
        shell=True,
        env={**os.environ, "PATH": path},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout


def run_block(language, code, variables, name):
    if code.startswith(">>>"):
        test = doctest.DocTestParser().get_doctest(code, variables, name, None, 0)
        assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
        variables.update(test.globs)
    elif language == "python":
        exec(compile(code, name, "exec"), variables)
    elif language == "console":
        for command, shown in re.findall(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", code):
            printed = shell(command)
            expected = re.sub(r"in \d+\.\d+ s", "in ... s", shown)
            assert doctest.OutputChecker().check_output(expected, printed, FLAGS), printed
    elif language in ("sh", "bash", "shell"):
        for command in re.findall(r"(?m)^skbio-ilp (?:.*\\\n)*.*", code):
            shell(command)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_hold(page, examples, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(examples)
    monkeypatch.chdir(tmp_path)
    variables = {}
    for language, code in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8")):
        run_block(language, code, variables, page.name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_examples_of_the_docstrings_hold():
    modules = map(importlib.import_module, MODULES)
    results = [doctest.testmod(module, optionflags=FLAGS) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0
