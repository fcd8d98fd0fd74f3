PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALL := "$(BIN)/python" -m pip install --quiet --constraint constraints.txt
# What depends most on other people's libraries: stored files, readers, numba, mpmath, the pools and the pytest plug-in.
VERSION_TESTS = tests/compatibility tests/suites/test_reading.py tests/suites/test_refusals.py tests/suites/test_tables.py \
	tests/suites/test_foreign_tables.py tests/solving/test_command.py tests/comparing/test_pytest_plugin.py \
	tests/running/test_dask.py tests/running/test_parallel.py tests/plugins/test_clocks.py \
	tests/solvers/test_accuracy.py tests/solvers/test_compiling.py tests/precise/test_accuracy.py \
	tests/precise/test_arrays.py tests/precise/test_first_calls.py tests/reference/test_known_answers.py

.PHONY: report survey test baseline bench lint types docs ivlam wheel-check lowest newest

report: .venv/base.done
	"$(BIN)/lambertbench" run

# Many tests start the real command, which would otherwise parse every file again where Python writes no bytecode.
test: .venv/dev.done
	"$(BIN)/python" -m compileall -q harness solvers reports
	"$(BIN)/python" -P tests/support/kernels.py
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

# The bounds in pyproject.toml are true if the product works with every dependency at its lowest, which needs
# Python 3.11, and with every one at its newest.
lowest: CONSTRAINTS = $(PYTHON) tests/lowest_versions.py
newest: CONSTRAINTS = true
lowest newest:
	$(PYTHON) -m venv --clear build/$@
	$(CONSTRAINTS) > build/$@/constraints.txt
	build/$@/bin/python -m pip install --quiet --constraint build/$@/constraints.txt --editable '.[dask,pytest]' jsonschema 'pytest-benchmark[histogram]'
	build/$@/bin/lambertbench run blacksburg mars2020 vectors --solver izzo2015 --out build/$@/run
	build/$@/bin/pytest -q $(VERSION_TESTS)

.venv/base.done: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/dev.done: .venv/base.done
	$(INSTALL) --editable '.[dev]'
	touch $@
