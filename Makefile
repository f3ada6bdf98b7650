# ARGS go to sortcycle, as in: make ARGS="data --cores 8 --configfile mine.yaml"
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet
SORTCYCLE := $(BIN)/python -P -m sortcycle
PYTEST := $(BIN)/python -m pytest

.PHONY: all install update resume compare cluster test lint test-install test-documents test-cluster benchmark pin

all: install
	@$(SORTCYCLE) run $(ARGS)

install: .venv/run.stamp

update resume: install
	@$(SORTCYCLE) $@ $(ARGS)

compare: install
	@$(SORTCYCLE) compare $(OLD) $(NEW) $(ARGS)

cluster: .venv/cluster.stamp
	@$(SORTCYCLE) cluster $(ARGS)

# A third process fills the time in which tests wait for a server or a signal.
test: lint
	$(PYTEST) --numprocesses 3 --dist loadfile

lint: .venv/test.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/python -m snakemake --lint

test-install test-documents: .venv/test.stamp
	$(PYTEST) -m $(@:test-%=%)

# The Slurm plugin goes beside the environment, not into it, so that testing leaves it optional.
test-cluster: .venv/test.stamp
	$(PIP) --no-deps --upgrade --target .venv/slurm-plugin -r requirements/cluster.txt
	PYTHONPATH="$$PWD/.venv/slurm-plugin" $(PYTEST) -m cluster

benchmark: .venv/test.stamp
	for file in $(filter-out %/measure.py,$(wildcard benchmarks/*.py)); do $(BIN)/python $$file || exit; done

# Needs uv. Extras are resolved together, and their files hold only what run.txt does not.
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
pin:
	mkdir -p build
	$(COMPILE) --all-extras > build/all.txt
	$(COMPILE) -c build/all.txt > requirements/run.txt
	for extra in test cluster; do \
	  $(COMPILE) -c build/all.txt --extra $$extra | grep -vxFf requirements/run.txt > requirements/$$extra.txt; done

.venv/run.stamp: requirements/run.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sortcycle needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) -r requirements/run.txt
	$(PIP) --no-deps --editable .
	touch $@

.venv/%.stamp: requirements/%.txt .venv/run.stamp
	$(PIP) -r requirements/run.txt -r $<
	touch $@
