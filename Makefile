PYTHON ?= python3
VENV ?= .venv
PINS ?= constraints.txt
BIN = $(VENV)/bin
INSTALL = $(BIN)/pip install --constraint $(PINS) --editable
RESOLVE = $(BIN)/uv pip compile pyproject.toml --only-binary :all: --no-annotate --quiet

.PHONY: book lab test test-lowest test-newest check pins install data readme clean

book: install
	$(BIN)/ecostab book

lab: $(VENV)/installed-lab
	$(BIN)/jupyter lab notebooks

test: $(VENV)/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

# The tests in an environment of their own, with the oldest or newest versions that we allow.
test-lowest: RESOLUTION = lowest-direct
test-newest: RESOLUTION = highest
test-lowest test-newest: $(VENV)/installed-dev
	rm -rf $(VENV)/$@ $(VENV)/$@.txt
	$(RESOLVE) --extra cluster --python $(PYTHON) --resolution $(RESOLUTION) -o $(VENV)/$@.txt
	$(MAKE) test VENV=$(VENV)/$@ PINS=$(VENV)/$@.txt

check: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Pin what pyproject.toml asks for, on every system. UPGRADE=--upgrade moves the present pins too.
pins: $(VENV)/installed-dev
	$(RESOLVE) --extra dev --extra lab --universal --python-version 3.11 $(UPGRADE) \
	  --custom-compile-command "make pins" -o constraints.txt
	$(BIN)/python .ci/check_pins.py

# Recompute the ensembles in data/, their registry, and the table of published webs.
data: install
	$(BIN)/python -m ecostab.book.release_data
	$(BIN)/python -m ecostab.studies.atlas.standings

# Write the book's main findings into the README.
readme: install
	$(BIN)/python docs/readme_results.py

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml $(PINS)
	@echo "Installing what the book needs into $(VENV). This happens once."
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/installed-%: $(VENV)/installed
	$(INSTALL) ".[$*]" --quiet
	touch $@

clean:
	rm -rf _book _executed _variables.yml .quarto
