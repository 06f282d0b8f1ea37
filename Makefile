PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint

run:
	$(PYTHON) scripts/run.py app $(ARGS)

test:
	$(PYTHON) scripts/test.py $(ARGS)

lint: node_modules/.package-lock.json
	$(PYTHON) scripts/environment.py requirements.txt requirements-dev.txt
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

node_modules/.package-lock.json: package-lock.json
	npm ci --silent
