# Each target sets up what it needs in .venv. Another Python: make test PYTHON=python3.13 VENV=.venv-3.13
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := .venv-lowest

.PHONY: demo test test-lowest lint docs bench

demo: $(VENV)/has-package
	$(BIN)/flowmodels solve example:pipes
	$(BIN)/flowmodels compare example:pipes

test: $(VENV)/has-dev
	$(BIN)/python -m pytest -q -n auto --dist worksteal $(TESTS)

# A few tests that reach every library, each at the lowest version that pyproject.toml allows.
test-lowest: export NUMBA_CACHE_DIR = $(abspath $(LOWEST))/kernels
test-lowest: $(LOWEST)/has-lowest
	$(LOWEST)/bin/flowmodels solve example:pipes --json | $(LOWEST)/bin/python -m json.tool >/dev/null
	$(LOWEST)/bin/python -m pytest -q -n auto --dist worksteal tests/test_manual.py tests/released tests/validation/test_batch.py

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/has-docs
	$(BIN)/mkdocs build --strict

bench: $(VENV)/has-bench
	$(BIN)/python -m tests.benchmarks $(ROWS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "flowmodels needs Python 3.11 or later: set PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-package: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(LOWEST)/has-lowest: pyproject.toml .ci/lowest_versions.py
	$(PYTHON) -m venv $(LOWEST)
	$(PYTHON) .ci/lowest_versions.py >$(LOWEST)/versions.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile --requirement $(LOWEST)/versions.txt --editable . pytest pytest-xdist
	@touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
