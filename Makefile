PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := pyproject.toml hatch_build.py solver/schema/validation/compiled/_pass.c

.PHONY: demo test test-large lint bench fuzz fuzz-compiled mutants

demo: $(VENV)/.base
	@PATH="$(abspath $(BIN)):$$PATH" sh examples/demo.sh

test: $(VENV)/.dev
	$(BIN)/python -m pytest -q -n auto --dist worksteal -rs -m "not large"

test-large: $(VENV)/.dev
	$(BIN)/python -m pytest -q -n auto --dist worksteal -rs -m large

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ONLY)

fuzz: $(VENV)/.fuzz
	$(BIN)/python tests/fuzz.py -max_total_time=$(or $(FOR),600) -max_len=1000 -timeout=20

fuzz-compiled: $(VENV)/.dev $(VENV)/.fuzz
	rm -rf build/fuzz
	CC=clang CFLAGS='-g -fsanitize=address,fuzzer-no-link -fsanitize=undefined -fsanitize-trap=undefined' \
		.ci/copy-with-wheel $(abspath $(BIN))/python build/fuzz
	ASAN_OPTIONS=detect_leaks=0 LD_PRELOAD=$$($(BIN)/python -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so \
		$(BIN)/python build/fuzz/tests/fuzz_compiled.py -max_total_time=$(or $(FOR),600) -max_len=3000 -len_control=0 -timeout=20

mutants: $(VENV)/.mutants
	PATH="$(abspath $(BIN)):$$PATH" sh tests/mutants/run.sh

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: $(INSTALLED) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.dev $(VENV)/.bench $(VENV)/.fuzz $(VENV)/.mutants: $(VENV)/.%: $(INSTALLED) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
