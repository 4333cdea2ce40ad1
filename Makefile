# Every target does its own set-up: in the active conda environment, unless that is base, or in .venv.
PYTHON ?= python3

ENV := .venv
ifdef CONDA_PREFIX
# Only the base environment holds conda's own launcher.
ifneq ($(CONDA_DEFAULT_ENV),base)
ifeq ($(shell test -d "$(CONDA_PREFIX)/condabin" && echo base),)
ENV := $(CONDA_PREFIX)
endif
endif
endif
# -P keeps a file of yours in this folder, such as random.py, from standing in for a module.
RUN := "$(ENV)/bin/python" -P
CHECK_PYTHON := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and \
	"seisrel needs Python 3.11 to 3.14, but %s is %d.%d. Leave an active conda environment, or run: make PYTHON=python3.11" \
	% ((sys.executable,) + sys.version_info[:2]))'
PIP := $(RUN) -m pip install --quiet --constraint constraints.txt

# A stamp names what was installed and from where, so a change to either installs again.
STAMP := $(ENV)/.seisrel-$(shell pwd | cat - pyproject.toml constraints.txt | cksum | cut -d' ' -f1)

.PHONY: reproduce test test-quick test-browser test-wheel test-release test-records test-inputs \
	lab lint bench notebooks docs tutorial install install-docs install-dev

reproduce: install
	"$(ENV)/bin/seisrel" reproduce $(ARGS)

test: install-dev
	PATH="$$(cd "$(ENV)" && pwd)/bin:$$PATH" OPENBLAS_NUM_THREADS=1 \
	$(RUN) -m pytest --nbval --nbval-current-env tests notebooks

test-quick: install-dev
	OPENBLAS_NUM_THREADS=1 $(RUN) -m pytest -m "not slow and not browser" $(ARGS)

test-browser: install-dev
	$(RUN) -m pytest -m browser

test-wheel:
	$(PYTHON) -P tools/check_install.py $(ARGS)

test-release: install-dev
	$(RUN) tools/check_release.py

test-records: install-dev
	$(RUN) tools/check_reference_records.py $(ARGS)

test-inputs: install-dev
	$(RUN) tools/check_reference_records.py "$(ARGS)/records"
	$(RUN) tools/check_reference_hazards.py "$(ARGS)/hazard"
	$(RUN) tools/check_reference_stocks.py "$(ARGS)/stock"

docs: install-docs
	$(RUN) tools/build_site.py

tutorial: install-dev
	$(RUN) tools/tutorial.py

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
	@test -x "$(ENV)/bin/python" || { \
		test "$(ENV)" = .venv || { echo "The conda environment $(ENV) has no Python." >&2; exit 1; }; \
		$(PYTHON) $(CHECK_PYTHON) && $(PYTHON) -P -m venv "$(ENV)"; }
	@"$(ENV)/bin/python" $(CHECK_PYTHON)
	@test -f "$(STAMP)" || { echo "Installing into $(ENV) (once; a few minutes)"; \
		$(PIP) --editable . && rm -f "$(ENV)"/.seisrel-* && touch "$(STAMP)"; }

install-docs: install
	@test -f "$(STAMP)-docs" || test -f "$(STAMP)-dev" || { echo "Installing Sphinx into $(ENV)"; \
		$(PIP) --editable '.[docs]' && touch "$(STAMP)-docs"; }

install-dev: install
	@test -f "$(STAMP)-dev" || { echo "Installing the test tools into $(ENV)"; \
		$(PIP) --editable '.[dev]' && touch "$(STAMP)-dev"; }
