"""Sphinx's settings for `make docs`. The source is the whole checkout, with the README in front."""

import os
import sys
from pathlib import Path

from sphinx.application import Sphinx

import skbio_ilp

# Kept here, so that the pages stay plain Markdown. A page that is missing fails the build.
SIDEBAR = {
    "Getting started": ["install", "tutorial", "tutorial-genomes", "tutorial-alignment", "proofs"],
    "Questions": ["align", "check", "reversals", "duploss", "dcj", "distances", "ancestors"],
    "Files": [
        "annotations",
        "families",
        "blocks",
        "formats",
        "outputs",
        "pictures",
        "../examples/README",
    ],
    "Interfaces": ["cli", "flags", "python", "galaxy"],
    "Galaxy workflows": ["../galaxy_tools/workflows/*/README"],
    "Background": ["methods", "benchmarks", "citations"],
    "Maintainers": ["architecture", "releasing"],
}

project = "skbio-ilp"
release = skbio_ilp.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinxcontrib.programoutput",
]

root_doc = "README"
include_patterns = [
    "README.md",
    "docs",
    "docs/*",
    "examples",
    "examples/README.md",
    "galaxy_tools/workflows/*/README.md",
]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 3
smartquotes_action = "D"  # Dashes only: quoted values in docstrings stay as they are typed.

default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"  # They name private aliases; the docstrings give the types.
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
html_copy_source = False

# For the help texts: this environment's command, at the width of the page.
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
os.environ["COLUMNS"] = "88"


def add_sidebar(app: Sphinx, name: str, source: list[str]) -> None:
    if name == root_doc:
        for caption, pages in SIDEBAR.items():
            entries = "\n".join(f"docs/{page}" for page in pages)
            source[0] += (
                f"\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{entries}\n```\n"
            )


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
