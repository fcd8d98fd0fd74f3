PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALL := "$(BIN)/python" -m pip install --quiet --constraint constraints.txt
LOWEST_TESTS = tests/compatibility tests/suites/test_reading.py tests/suites/test_refusals.py tests/suites/test_tables.py \
	tests/suites/test_foreign_tables.py tests/solving/test_command.py tests/comparing/test_pytest_plugin.py tests/running/test_dask.py

.PHONY: report survey test baseline bench lint types docs ivlam wheel-check lowest

report: .venv/base.done
	"$(BIN)/lambertbench" run

# Many tests start the real command, which would otherwise parse every file again where Python writes no bytecode.
# The short run compiles the kernels once, where both of pytest's processes would compile them.
test: .venv/dev.done
	"$(BIN)/python" -m compileall -q harness solvers reports
	"$(BIN)/lambertbench" run published --no-report --fresh --out build/compiled >/dev/null
	"$(BIN)/pytest" --numprocesses 2 --dist worksteal

survey: .venv/base.done
	MPLBACKEND=agg "$(BIN)/python" survey/survey.py

baseline: .venv/base.done
	"$(BIN)/lambertbench" baseline gauntlet --out tests/gate/baseline.json

bench: .venv/dev.done
	"$(BIN)/pytest" benchmarks --lambertbench gauntlet --lambertbench-benchmark --benchmark-columns=min,median,rounds

lint: .venv/dev.done types
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .

# mypy and import-linter cannot follow an editable install, so they read a copy laid out as the wheel is.
types: .venv/dev.done
	tree=$$(mktemp -d) && trap 'rm -rf "$$tree"' EXIT && cp -R harness "$$tree/lambertbench" && \
	cp -R solvers cases reports "$$tree/lambertbench" && cp pyproject.toml "$$tree" && cd "$$tree" && \
	"$(BIN)/mypy" --cache-dir "$(CURDIR)/.mypy_cache" -p lambertbench && "$(BIN)/lint-imports" --no-cache

# Any warning, such as a broken link or a page that the README does not list, is an error.
docs: .venv/dev.done
	"$(BIN)/sphinx-build" --quiet --fail-on-warning --fresh-env --conf-dir docs . build/docs
	@echo build/docs/index.html

ivlam: .venv/dev.done
	$(INSTALL) --editable '.[ivlam]'

wheel-check: .venv/dev.done
	"$(BIN)/python" tests/check_wheel.py

# The bounds in pyproject.toml are true if the product works with every dependency at its lowest. Needs Python 3.11.
lowest:
	$(PYTHON) -m venv --clear build/lowest
	$(PYTHON) tests/lowest_versions.py > build/lowest/constraints.txt
	build/lowest/bin/python -m pip install --quiet --constraint build/lowest/constraints.txt --editable '.[dask,pytest]' jsonschema 'pytest-benchmark[histogram]'
	build/lowest/bin/lambertbench run blacksburg mars2020 vectors --solver izzo2015 --out build/lowest/run
	build/lowest/bin/pytest -q $(LOWEST_TESTS)

.venv/base.done: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/dev.done: .venv/base.done
	$(INSTALL) --editable '.[dev]'
	touch $@
