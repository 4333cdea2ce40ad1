# Every target does its own set-up: in the active conda environment if there is one, else in .venv.
PYTHON ?= python3

ifdef CONDA_PREFIX
ENV := $(CONDA_PREFIX)
else
ENV := .venv
endif
RUN := "$(ENV)/bin/python"
PIP := $(RUN) -m pip install --quiet --constraint constraints.txt

# A stamp names what was installed and from where, so a change to either installs again.
STAMP := $(ENV)/.seisrel-$(shell pwd | cat - pyproject.toml constraints.txt | cksum | cut -d' ' -f1)

.PHONY: reproduce test test-browser test-wheel lab lint bench notebooks install install-dev

reproduce: install
	"$(ENV)/bin/seisrel" reproduce $(ARGS)

test: install-dev
	PATH="$$(cd "$(ENV)" && pwd)/bin:$$PATH" OPENBLAS_NUM_THREADS=1 \
	$(RUN) -m pytest --nbval --nbval-current-env tests notebooks

test-browser: install-dev
	$(RUN) -m pytest -m browser

test-wheel: install-dev
	$(RUN) tools/check_install.py $(ARGS)

lab: install
	$(RUN) -m jupyterlab notebooks $(ARGS)

lint: install-dev
	$(RUN) -m ruff check
	$(RUN) -m ruff format --check
	$(RUN) -m mypy

notebooks: install
	$(RUN) tools/refresh_notebooks.py $(ARGS)

# The peers have other licences, so they stay out of the project's own environment.
bench: install
	@test -x .venv-bench/bin/python || $(RUN) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet --constraint constraints.txt \
		--editable . --requirement benchmarks/requirements.txt
	.venv-bench/bin/python -m benchmarks $(ARGS)

install:
	@test -x $(RUN) || { \
		$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "seisrel needs Python 3.11 or newer: make PYTHON=python3.11")' \
		&& $(PYTHON) -m venv "$(ENV)"; }
	@test -f "$(STAMP)" || { echo "Installing into $(ENV) (once; a few minutes)"; \
		$(PIP) --editable . && rm -f "$(ENV)"/.seisrel-* && touch "$(STAMP)"; }

install-dev: install
	@test -f "$(STAMP)-dev" || { echo "Installing the test tools into $(ENV)"; \
		$(PIP) --editable '.[dev]' && touch "$(STAMP)-dev"; }
