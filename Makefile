# Needs Python 3.11 or later. Every target first makes .venv, from the pinned versions.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES) all
CHECK_PYTHON := import sys; sys.version_info >= (3, 11) or sys.exit( \
	"simcore needs Python 3.11 or later, and %s is %d.%d. Name another, as in: make PYTHON=python3.12" \
	% ((sys.executable,) + sys.version_info[:2]))
# Without a wheel of these, pip would start a long build that is bound to fail.
COMPILED := llvmlite,numba,netcdf4,numpy,scipy
IN_PARALLEL := --numprocesses auto --maxprocesses 8 --dist loadgroup

.PHONY: quick topology broken-phase pure-gauge overdamped cross-checks freeze-out singlet
.PHONY: strong washout atlas atlas-more atlas-checks hypercharge-checks barrier-checks standard-model paper
.PHONY: install test test-slow test-slurm test-bounds lint docs pins

quick topology broken-phase pure-gauge overdamped cross-checks freeze-out singlet strong washout \
atlas atlas-checks hypercharge-checks barrier-checks: install
	$(SNAKEMAKE) --configfile config/$@.yaml

# Only the patches that the shipped atlas lacks.
atlas-more: install
	$(SNAKEMAKE) --configfile config/atlas.yaml config/atlas-more.yaml

# With the example from a table.
standard-model: install
	$(SNAKEMAKE) --configfile config/standard-model.yaml
	$(SNAKEMAKE) --configfile config/singlet.yaml

paper: install
	$(SNAKEMAKE)

install: .venv/installed

# A .venv that was never finished, or whose Python is too old or gone, is made afresh. pip leaves an
# editable package without bytecode, and where Python may write none every job would compile it.
.venv/installed: envs/requirements.txt pyproject.toml
	@if test -f .venv/unfinished || ! $(BIN)/python -c '$(CHECK_PYTHON)' 2> /dev/null; then \
		$(PYTHON) -c '$(CHECK_PYTHON)' && rm -rf .venv && mkdir .venv && touch .venv/unfinished \
		&& $(PYTHON) -m venv .venv; fi
	@test -f $(BIN)/pip3 || $(BIN)/python -m ensurepip
	@echo "Installing the libraries into .venv"
	@$(BIN)/python -m pip install -qq --only-binary $(COMPILED) --requirement envs/requirements.txt \
		|| { echo "They did not install. docs/clusters.md lists the supported platforms." >&2; exit 1; }
	@$(BIN)/python -m pip install -qq --no-deps --editable .
	@$(BIN)/python -m compileall -q simcore snakemake_logger_plugin_simcore || true
	@rm -f .venv/unfinished && touch $@

test: install
	$(BIN)/pytest $(IN_PARALLEL)

test-slow: install
	$(BIN)/pytest -m slow

test-slurm: install
	$(BIN)/pytest -m slurm

# The quick tests again, with each library at exactly its lower bound in pyproject.toml.
test-bounds:
	$(PYTHON) -m venv --clear .venv/lowest
	sed -n '/^dependencies/,/^]/s/^ *"\([^>]*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml \
		> .venv/lowest/bounds.txt
	.venv/lowest/bin/pip install -qq --requirement .venv/lowest/bounds.txt --editable '.[dev]'
	.venv/lowest/bin/pytest $(IN_PARALLEL)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# What the manual takes from the code. A changed rule graph needs Graphviz.
docs: install
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/rule_graph.py

# After editing the bounds in pyproject.toml. Needs uv. Snakemake copies the conda environment's
# file alone, so the pins are written into it. Last, each platform must have a wheel of every pin.
RESOLVE := uv pip compile --quiet --no-header --no-annotate
PLATFORMS := x86_64-manylinux_2_28 aarch64-manylinux_2_28 aarch64-apple-darwin
pins:
	$(RESOLVE) --universal --python-version 3.11 --extra dev pyproject.toml \
		--output-file envs/requirements.txt
	pins=$$($(RESOLVE) --universal --python-version 3.11 pyproject.toml -c envs/requirements.txt) \
		&& { sed '/- pip:/q' envs/simcore.yaml; echo "$$pins" | sed 's/^/      - /'; } > envs/simcore.new
	mv envs/simcore.new envs/simcore.yaml
	for platform in $(PLATFORMS); do for python in 3.11 3.12 3.13; do \
		MACOSX_DEPLOYMENT_TARGET=14.0 $(RESOLVE) --python-platform $$platform --python-version $$python \
			--only-binary :all: --no-binary connection-pool envs/requirements.txt > /dev/null || exit 1; \
	done; done
