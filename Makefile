PYTHON ?= python3
BIN := .venv/bin
TEST_TOOLS := pytest pytest-xdist hypothesis pylops prysm "setuptools<81" clarabel "dask[distributed]"
# Modules are installed uncompiled, so without their cache every new process would compile them again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-slow lint test-lowest bench stored

run: .venv/app.installed
	$(BIN)/rwf-lab

test: .venv/dev.installed
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow"

test-slow: .venv/dev.installed
	$(BIN)/pytest -n 2 --dist worksteal -m slow

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests of the core, the pages and the commands, with every dependency at the lowest version that requirements.txt allows.
test-lowest:
	$(PYTHON) -m venv --clear build/lowest
	sed -e 's/>=/==/' -e 's/,<.*//' requirements.txt > build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --no-compile -r build/lowest/pins.txt $(TEST_TOOLS) --editable .
	build/lowest/bin/pytest -n 2 --dist worksteal -m "not slow" tests/core tests/ui

# `.venv/bin/python -m benchmarks --help` lists the PARTS. The scan part needs SCAN=scan.cxi, and sound SOUNDS="a.ogg b.ogg".
bench: .venv/bench.installed
	$(BIN)/python -m benchmarks $(PARTS)

# Computes the Phase transition page's stored results again, and resumes. OPTIONS="--jobs 4" uses four cores.
stored: .venv/app.installed
	$(BIN)/python -m rwf_ui.phase_transition.stored $(OPTIONS)

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# Compiling every installed module would triple the wait; Python compiles those in use by itself.
.venv/app.installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable .
	touch $@

.venv/%.installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable ".[$*]"
	touch $@
