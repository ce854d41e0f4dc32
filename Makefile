PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: book test check install data clean

book: install
	$(BIN)/ecostab book

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

check: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Recompute the ensembles in data/ and their registry.
data: install
	$(BIN)/python -m ecostab.book.release_data

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@

clean:
	rm -rf _book _executed _variables.yml .quarto
