PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready

.PHONY: report test check pdf lint bench

report: $(READY)
	$(BIN)/symaoi report --out reports

test: $(READY)
	$(BIN)/pytest -n auto --dist loadgroup

check: $(READY)
	$(BIN)/symaoi check

pdf: report
	cd reports && for pass in 1 2; do pdflatex -interaction=nonstopmode -halt-on-error report.tex >/dev/null \
		|| { echo "pdflatex failed: see reports/report.log"; exit 1; }; done

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(READY)
	$(BIN)/pip install --quiet --editable ".[bench]"
	status=0; for file in benchmarks/bench_*.py; do $(BIN)/python $$file || status=1; done; exit $$status

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@
