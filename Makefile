PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench stored

run: .venv/app.installed
	$(BIN)/rwf-lab

test: .venv/dev.installed
	$(BIN)/pytest -n 2 --dist worksteal

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# PARTS chooses among: solver scan app classroom hall. The scan part needs SCAN=path/to/scan.cxi.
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
