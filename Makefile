# Needs Python 3.11 or later. Every target first makes .venv, from the pinned versions.
PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES) all

.PHONY: quick paper topology pure-gauge cross-checks install test test-slow test-slurm lint pins

quick topology pure-gauge cross-checks: install
	$(SNAKEMAKE) --configfile config/$@.yaml

paper: install
	$(SNAKEMAKE)

install: .venv/installed

.venv/installed: envs/requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement envs/requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadgroup

test-slow: install
	$(BIN)/pytest -m slow

test-slurm: install
	$(BIN)/pytest -m slurm

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# After editing the bounds in pyproject.toml. Needs uv.
pins:
	uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate \
		pyproject.toml --output-file envs/requirements.txt
