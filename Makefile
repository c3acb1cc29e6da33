# `make run` and `make test` set up .venv first. Each step leaves its stamp only when it has
# finished, so any of them can be interrupted and repeated.

PYTHON ?= python3
SCENARIO ?= scenarios/manhattan.json
MARKS := not slow

BIN := .venv/bin
PIP := $(BIN)/python -m pip install --constraint constraints.txt
# Without isolation, so that ns-3 is fetched once and build/ can be built on.
IN_PLACE := --no-build-isolation --config-settings build-dir=build
EDITABLE := $(PIP) $(IN_PLACE) --editable
export PATH := $(CURDIR)/$(BIN):$(PATH)
unexport PYTHONDONTWRITEBYTECODE # Each run starts four processes, which would all compile anew

# Folders are listed too, so that a removed file counts as a change.
BUILD_INPUTS := CMakeLists.txt $(shell find cosim/modules/cmake ns3-modules pyrope/*/native scenarios examples -not -name '* *')
CXX_FILES = $(shell find benchmarks cosim examples ns3-modules pyrope tests -name '*.cc' -o -name '*.h')
OUTSIDE_THE_BUILD = $(wildcard benchmarks/*/*.cc examples/*/model/*.cc cosim/modules/templates/*/model/*.cc)

.PHONY: run test test-all bench lint install try-wheel clean

run: install
	$(BIN)/cosim run $(SCENARIO) $(ARGS)

test: install .venv/test.stamp
	$(BIN)/cosim doctor
	$(BIN)/cmake --build build --target module-tests
	$(BIN)/ctest --test-dir build --output-on-failure --parallel 2
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m "$(MARKS)" $(ARGS)

test-all: MARKS :=
test-all: test

bench: install .venv/gym.stamp .venv/marl.stamp
	$(BIN)/python benchmarks/speed.py $(ARGS)

lint: install .venv/lint.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)
	sed -n 's/^ *"file": "\(.*\)".*/\1/p' build/compile_commands.json | sort -u \
		| xargs -d '\n' -n 2 -P "$$(nproc)" $(BIN)/clang-tidy -p build --quiet
	echo $(OUTSIDE_THE_BUILD) | xargs -n 1 -P "$$(nproc)" sh -c '$(BIN)/clang-tidy --quiet "$$0" -- \
		-std=c++20 -I build/include -isystem $(wildcard .venv/lib/*/site-packages/ns3/include)'

install: .venv/install.stamp

# Puts the wheel in the place of the checkout for one short run; the next target restores it.
try-wheel: install
	rm -rf dist .venv/install.stamp
	$(BIN)/python -m pip wheel $(IN_PLACE) --no-deps --wheel-dir dist .
	$(PIP) --force-reinstall --no-deps dist/*.whl
	cd dist && cosim module new rain && cosim run rain/scenario.json --set warmup_s=20 --set duration_s=2
	cd dist && cosim example platoon && cosim run platoon/scenario.json --set duration_s=2

clean:
	rm -rf .venv build

.venv/venv.stamp:
	@$(PYTHON) tools/preflight.py
	$(PYTHON) -m venv --clear .venv
	touch $@

# pip compiles ns3's cppyy here, which takes a third less time without debugging data.
.venv/tools.stamp: .venv/venv.stamp constraints.txt
	CFLAGS="-O2 $$CFLAGS" CXXFLAGS="-O2 $$CXXFLAGS" $(PIP) scikit-build-core cmake ninja ns3
	touch $@

.venv/install.stamp: .venv/tools.stamp pyproject.toml $(BUILD_INPUTS)
	$(EDITABLE) '.[sweep,its]'
	touch $@

.venv/%.stamp: pyproject.toml constraints.txt | install
	$(EDITABLE) '.[$*]'
	touch $@
