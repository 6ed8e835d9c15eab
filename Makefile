PYTHON ?= python3
BIN := .venv/bin
# The command that installs into the environment $(1). With UV=uv it takes seconds.
install = $(if $(UV),$(UV) pip install --python $(1)/bin/python,$(1)/bin/python -m pip install) --quiet
PINNED := --constraint constraints.txt --editable
PYTEST := -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder --quiet
COLAB := .venv/colab

.PHONY: lab quick test test-colab lint

lab: .venv/installed
	$(BIN)/tslab start

test: .venv/installed-for-tests
	$(BIN)/python $(PYTEST)

# Under a minute: the package's numbers, and the course's links and indexes.
quick: .venv/installed-for-tests
	$(BIN)/python $(PYTEST) tests/check tests/stats tests/plots tests/practising tests/test_project.py \
		tests/test_reference.py tests/test_docstrings.py tests/course/test_notebooks.py \
		tests/course/test_bibliography.py tests/models/test_arima.py tests/models/test_ets.py \
		tests/data/test_reading_files.py tests/cli/test_check.py

# The student's side, on the versions that Colab has.
test-colab: $(COLAB)/installed
	PATH="$(abspath $(COLAB))/bin:$$PATH" python $(PYTEST) @.ci/colab-tests.txt

lint: .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("tslab needs Python 3.11 or later. Name one, as in: make lab PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv. The first time takes a few minutes."
	$(call install,.venv) $(PINNED) .
	@touch $@

.venv/installed-for-tests: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv. The first time takes a few minutes."
	$(call install,.venv) $(PINNED) '.[test,cluster,book,hub]'
	@touch $@ .venv/installed

# nbgrader, which the tests use and Colab lacks, asks for a newer IPython. Hence the two steps.
$(COLAB)/installed: pyproject.toml constraints.txt .ci/colab.txt
	$(PYTHON) -m venv --clear $(COLAB)
	$(call install,$(COLAB)) $(PINNED) '.[test]'
	$(call install,$(COLAB)) $(if $(UV),,--no-warn-conflicts) --requirement .ci/colab.txt
	@touch $@
