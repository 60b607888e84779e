PYTHON ?= python3
SECONDS ?= 900
SEED ?= 1
BIN := .venv/bin
INSTALLED := .venv/.installed
# Later installs, and the builds of test-package, reuse the C that Cython wrote.
export CYTHON_CACHE_DIR ?= $(CURDIR)/build/cython-cache
# The tests start Python hundreds of times. Without bytecode, each start compiles the package anew.
unexport PYTHONDONTWRITEBYTECODE
KERNELS := $(shell find skbio_ilp -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')

.PHONY: demo test verify test-galaxy test-package galaxy docs lint install

demo: install
	$(BIN)/skbio-ilp align examples/proteins.fasta --format clustal
	@echo
	$(BIN)/skbio-ilp reversals examples/mitochondria.txt
	@echo
	$(BIN)/skbio-ilp reversals examples/permutation.txt
	@echo
	$(BIN)/skbio-ilp duploss examples/duplications.txt
	@echo
	$(BIN)/skbio-ilp dcj examples/chromosomes.txt

test: install
	$(BIN)/python -m pytest --numprocesses=logical --maxprocesses=4 --dist=worksteal

verify: install
	$(BIN)/python -m tests.verify --seconds $(SECONDS) --seed $(SEED)

# exec, so that a signal to make reaches the harness, which then stops what it started.
test-galaxy: install
	exec $(BIN)/python -m tools.galaxy test

test-package: install
	exec $(BIN)/python -m tools.package

galaxy: install
	exec $(BIN)/python -m tools.galaxy serve

# Any warning, such as a broken link, fails the build.
docs: install
	$(BIN)/python -m sphinx --fail-on-warning --fresh-env --quiet --conf-dir docs . build/docs
	cp build/docs/README.html build/docs/index.html

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install: $(INSTALLED)

# The install is editable, so only the kernels and the metadata call for another.
$(INSTALLED): pyproject.toml setup.py $(KERNELS)
	@$(PYTHON) -c 'import sys; sys.exit("skbio-ilp needs Python 3.11 or newer: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing the dependencies and compiling the kernels; this takes a few minutes."
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,docs]'
	touch $@
