# Each target makes the virtual environment that it needs.
PYTHON ?= python3
WIDEST_ONLY ?= OFF
SOURCES := pyproject.toml CMakeLists.txt $(wildcard cpp/*/*.cpp cpp/*/*.hpp)

.PHONY: demo test lint sanitize sanitize-address sanitize-thread clean

demo: .venv/ready
	mkdir -p out
	.venv/bin/blockshop solve examples/plan.xlsx --output out/plan.html

test: .venv-dev/ready
	.venv-dev/bin/python -m pytest -q -n auto --dist loadfile

lint: .venv-dev/ready
	.venv-dev/bin/ruff check .
	.venv-dev/bin/ruff format --check .
	.venv-dev/bin/mypy
	.venv-dev/bin/clang-format --dry-run -Werror $(filter cpp/%,$(SOURCES))

sanitize: sanitize-address sanitize-thread

sanitize-address: SANITIZERS = address,undefined
sanitize-thread: SANITIZERS = thread
sanitize-address sanitize-thread: build/tools/ready
	build/tools/bin/cmake -S . -B build/$@ -DBLOCKSHOP_SANITIZE=$(SANITIZERS) -DBLOCKSHOP_WERROR=ON \
		-DBLOCKSHOP_WIDEST_ONLY=$(WIDEST_ONLY)
	build/tools/bin/cmake --build build/$@ --parallel $$(getconf _NPROCESSORS_ONLN)
	build/tools/bin/ctest --test-dir build/$@ --parallel 2 --output-on-failure

.venv/ready: $(SOURCES)
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --editable .
	touch $@

.venv-dev/ready: $(SOURCES)
	$(PYTHON) -m venv .venv-dev
	.venv-dev/bin/python -m pip install --quiet --editable ".[dev]"
	touch $@

# The sanitizers need only CMake, so they need not wait for the package to build.
build/tools/ready:
	$(PYTHON) -m venv build/tools
	build/tools/bin/python -m pip install --quiet cmake
	touch $@

clean:
	rm -rf .venv .venv-dev build dist out
