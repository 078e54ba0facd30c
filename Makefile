PYTHON ?= python3
BIN := .venv/bin
# Containers often set this, and every process would then compile all of its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-long lint benchmarks

run: .venv/.run
	$(BIN)/streamlit run app.py

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist loadgroup -m "not long"

test-long: .venv/.dev node_modules
	$(BIN)/pytest -n 2 --dist worksteal -m long

lint: .venv/.dev node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

# Folders of public data, which docs/performance.md describes. Without PMED that benchmark uses random
# graphs only, without STREAMS the flights and made-up pickups, and without TSPLIB it is left out.
benchmarks: .venv/.benchmarks
	for name in learning optima quality scaling large_table formats planning changes reproduction starting player catch_me site lab studies visitors; do \
		$(BIN)/python -m benchmarks.$$name || failed=1; done; \
	$(BIN)/python -m benchmarks.streams $(STREAMS) || failed=1; \
	$(BIN)/python -m benchmarks.certified $(STREAMS) || failed=1; \
	$(if $(TSPLIB),$(BIN)/python -m benchmarks.tsplib $(TSPLIB) || failed=1;) \
	$(BIN)/python -m benchmarks.pmed $(PMED) && test -z "$$failed"

node_modules: package-lock.json
	npm ci --silent
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[geo]'
	touch $@

.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[$*]'
	touch $@
