# ARGS go to sortcycle, as in: make ARGS="data --cores 8 --configfile mine.yaml"
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet
SORTCYCLE := $(BIN)/python -P -m sortcycle
PYTEST := $(BIN)/python -m pytest
# A third process fills the time in which tests wait for a server or a signal.
PARALLEL := --numprocesses 3 --dist loadfile

.PHONY: all install update resume compare cluster docs notebook benchmark pin
.PHONY: test lint test-slow test-documents test-dynare test-install test-cluster test-conda

all: install
	@$(SORTCYCLE) run $(ARGS)

install: .venv/kernel.stamp

update resume: install
	@$(SORTCYCLE) $@ $(ARGS)

compare: install
	@$(SORTCYCLE) compare $(OLD) $(NEW) $(ARGS)

cluster: .venv/cluster.stamp
	@$(SORTCYCLE) cluster $(ARGS)

docs: .venv/docs.stamp
	$(BIN)/python -m sphinx --fail-on-warning --fresh-env --quiet --doctree-dir build/doctrees docs build/manual
	@echo "Open build/manual/index.html"

# The tutorials as notebooks of your own, which are never overwritten.
notebook: .venv/notebook.stamp
	mkdir -p notebooks
	for page in docs/tutorials/*.md; do copy=notebooks/$$(basename $$page .md).ipynb; \
	  test -e $$copy || sed -e 's|](\.\./|](../docs/|g' -e 's|](\([0-9][^)]*\)\.md)|](\1.ipynb)|g' $$page \
	  | $(BIN)/jupytext --quiet --from md:myst --output $$copy; done
	$(BIN)/jupyter lab --notebook-dir . notebooks/1-replicate.ipynb $(ARGS)

test: lint
	$(PYTEST) $(PARALLEL)

lint: .venv/test.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/python -m mypy --disable-error-code name-defined workflow/scripts  # Snakemake defines `snakemake`
	$(BIN)/python -m snakemake --lint

test-slow: .venv/test.stamp
	$(PYTEST) $(PARALLEL) -m slow

test-documents: docs

test-documents test-dynare test-install test-conda: .venv/test.stamp
	$(PYTEST) -m $(@:test-%=%)

# The executors go beside the environment, not into it, so that testing leaves them optional.
test-cluster: .venv/test.stamp
	$(PIP) --no-deps --upgrade --target .venv/executors -r requirements/cluster.txt
	PYTHONPATH="$$PWD/.venv/executors" $(PYTEST) -m cluster

benchmark: .venv/test.stamp
	for file in $(filter-out %/measure.py,$(wildcard benchmarks/*.py)); do $(BIN)/python $$file || exit; done

# Needs uv. Extras are resolved together, and their files hold only what run.txt does not.
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
pin:
	mkdir -p build
	$(COMPILE) --all-extras $(ARGS) > build/all.txt
	$(COMPILE) -c build/all.txt > requirements/run.txt
	for extra in kernel test cluster docs notebook; do \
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
