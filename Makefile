# Each target makes the environment that it needs. All but `test-lowest` share .venv and one build of the kernels.
PYTHON ?= python3
ALL_PATHS ?= OFF
CPP := $(wildcard cpp/*/*.cpp cpp/*/*.hpp)
BUILD_REQUIRES = $(PYTHON) -c 'import tomllib; \
	print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], "cmake>=3.26", "ninja>=1.11", sep="\n")'
DEPENDENCIES = $(PYTHON) -c 'import tomllib; \
	print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")'
# Python compiles the few modules that it imports; pip would compile them all.
INSTALL := .venv/bin/python -m pip install --quiet --no-compile
# With the tools and the build folder kept, a second install compiles only what has changed.
PROJECT := --no-build-isolation --config-settings build-dir=build/kernels --editable
# The tests start hundreds of interpreters, each of which would compile NumPy anew.
unexport PYTHONDONTWRITEBYTECODE
# In each of them, a pool of BLAS threads would only spin while NumPy loads.
test test-lowest: export OPENBLAS_NUM_THREADS = 1
# Many tests wait for a child or a clock, so there is one worker more than there are cores.
PYTEST := -m pytest -q -n $$(($$(getconf _NPROCESSORS_ONLN) + 1)) --dist loadfile

.PHONY: demo test test-benchmarks test-lowest lint sanitize sanitize-address sanitize-thread clean

demo: .venv/ready
	mkdir -p out
	.venv/bin/blockshop solve examples/plan.xlsx --output out/plan.html

test: .venv/ready-dev
	.venv/bin/python $(PYTEST)

# Each benchmark script in its short form.
test-benchmarks: .venv/ready-dev
	.venv/bin/python $(PYTEST) --dist load benchmarks

# The tests on the lowest version of each dependency that pyproject.toml allows, build tools included.
test-lowest: .venv-lowest/ready
	.venv-lowest/bin/python $(PYTEST)

lint: .venv/ready-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/lint-imports
	.venv/bin/mypy
	.venv/bin/clang-format --dry-run -Werror $(CPP)

sanitize: sanitize-address sanitize-thread

sanitize-address: SANITIZERS = address,undefined
sanitize-thread: SANITIZERS = thread
sanitize-address sanitize-thread: .venv/tools
	.venv/bin/cmake -S . -B build/$@ -DBLOCKSHOP_SANITIZE=$(SANITIZERS) -DBLOCKSHOP_WERROR=ON \
		-DBLOCKSHOP_ALL_PATHS=$(ALL_PATHS)
	.venv/bin/cmake --build build/$@ --parallel $$(getconf _NPROCESSORS_ONLN)
	.venv/bin/ctest --test-dir build/$@ --parallel 2 --output-on-failure

.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BUILD_REQUIRES) > .venv/tools.txt
	$(INSTALL) --requirement .venv/tools.txt
	touch $@

# The libraries are fetched while the kernels compile.
.venv/ready: .venv/tools CMakeLists.txt $(CPP)
	$(DEPENDENCIES) | $(INSTALL) --requirement /dev/stdin & \
		$(INSTALL) --no-deps $(PROJECT) . && wait $$!
	touch $@

.venv/ready-dev: .venv/ready
	$(INSTALL) $(PROJECT) ".[dev]"
	touch $@

.venv-lowest/ready: LOWEST = .venv-lowest/bin/uv pip install --quiet --python .venv-lowest --resolution lowest-direct
.venv-lowest/ready: pyproject.toml CMakeLists.txt $(CPP)
	$(PYTHON) -m venv --clear .venv-lowest
	.venv-lowest/bin/python -m pip install --quiet uv
	$(BUILD_REQUIRES) | $(LOWEST) --requirements -
	$(LOWEST) --requirements pyproject.toml --extra dev
	.venv-lowest/bin/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

clean:
	rm -rf .venv .venv-lowest build dist out
