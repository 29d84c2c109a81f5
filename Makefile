# Each target sets up what it needs in $(VENV). docs/architecture.md describes them.
PYTHON ?= python3
VENV ?= .venv
BASE ?= HEAD~1
BENCH ?= .

export PATH := $(abspath $(VENV))/bin:$(PATH)
export FASREF_DATA := $(abspath $(FASREF_DATA))
export FASREF_HAGEMANN := $(abspath $(FASREF_HAGEMANN))
BIN := $(abspath $(VENV))/bin
KERNELS := $(shell find fasref_fast -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
# Left out are the tests of memory limits, forks and signals, which would test qemu.
KERNEL_TESTS := $(addprefix tests/,native/test_kernels.py native/test_same_everywhere.py \
	files/test_splitter.py null_models/test_curveball.py solver/test_solver.py fas centrality clustering ranking/test_ranges.py)
ASV := cd asv_bench && $(BIN)/asv

.PHONY: install demo test test-thorough test-peers test-browser docs lint test-checked test-lowest test-clang test-packaging windows-wheel test-windows test-arm hunt mutants bench-quick ratios regressions regressions-exact publish

install: $(VENV)/built

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/built: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[plot]'
	touch $@

# The tools of one extra, without compiling the project again.
$(VENV)/with-%: pyproject.toml | $(VENV)/built
	$(BIN)/python .ci/requirements.py $* > $@.txt
	$(BIN)/python -m pip install --quiet --requirement $@.txt
	touch $@

demo: install
	mkdir -p build
	cd "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')" && \
		$(BIN)/fasref imports fontTools --no-config --easiest \
		--plot "$(CURDIR)/build/imports.png" --report "$(CURDIR)/build/imports.html"
	@echo "Open build/imports.html, or the picture build/imports.png"

test: install $(VENV)/with-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: install $(VENV)/with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/cython-lint $(filter-out %.h,$(KERNELS))
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo --no-cache
	$(BIN)/fasref imports --check

test-thorough: install $(VENV)/with-test
	$(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal -m thorough

test-peers: install $(VENV)/with-test $(VENV)/with-peers
	$(BIN)/python -m pytest -q -m peers

test-browser: install $(VENV)/with-test $(VENV)/with-browser
	command -v chromium || { apt-get update -qq && apt-get install -y -qq chromium fonts-dejavu-core; }
	$(BIN)/python -m pytest -q -m browser
	@echo "The screenshots are in build/screenshots"

docs: install $(VENV)/with-test $(VENV)/with-docs
	$(BIN)/python docs/make_pictures.py
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs . build/site
	@echo "The manual is build/site/docs/index.html"

test-checked: install $(VENV)/with-dev
	bash .ci/checked

test-lowest:
	PYTHON=$(PYTHON) bash .ci/lowest

test-clang: install $(VENV)/with-dev
	bash .ci/clang

windows-wheel: $(VENV)/with-cross
	$(BIN)/python .ci/cross.py windows wheel

test-windows: $(VENV)/with-cross
	$(BIN)/python .ci/cross.py windows test -n auto --maxprocesses 4 --dist worksteal $(TESTS)

test-arm: $(VENV)/with-cross
	$(BIN)/python .ci/cross.py arm test -n auto --maxprocesses 4 --dist worksteal $(or $(TESTS),$(KERNEL_TESTS) -k 'fasref_fast or not fasref')

hunt: install $(VENV)/with-test
	$(BIN)/python tests/hunt.py 0 150000

mutants: install $(VENV)/with-test
	$(BIN)/python .ci/mutants.py

test-packaging: install $(VENV)/with-dev
	$(BIN)/python -m pytest -q -m packaging

bench-quick: install $(VENV)/with-bench
	$(ASV) machine --yes > /dev/null
	export FASREF_BENCH_QUICK=1 && $(ASV) run --python=same --quick --dry-run --show-stderr --launch-method forkserver

# graph-tool is on conda-forge alone, and brings a Python of its own.
$(VENV)/graph-tool/bin/python: | $(BIN)/python
	micromamba create --yes --quiet --prefix $(abspath $(VENV))/graph-tool --channel conda-forge graph-tool-base

ratios: export FASREF_GRAPH_TOOL ?= $(abspath $(VENV))/graph-tool/bin/python
ratios: install $(VENV)/with-bench $(if $(FASREF_GRAPH_TOOL),,$(if $(shell command -v micromamba),$(VENV)/graph-tool/bin/python))
	$(ASV) machine --yes > /dev/null
	$(ASV) run --python=same --set-commit-hash $$(git rev-parse HEAD) --show-stderr --bench '$(value BENCH)'
	$(BIN)/python asv_bench/ratios.py

regressions: install $(VENV)/with-bench
	cd asv_bench && $(BIN)/python -m gate '$(BASE)' --bench '$(value BENCH)'

regressions-exact: install $(VENV)/with-bench
	cd asv_bench && $(BIN)/python -m gate '$(BASE)' --bench '$(value BENCH)' --exact

publish: install $(VENV)/with-bench
	$(ASV) machine --yes > /dev/null
	$(ASV) run --python=same --set-commit-hash $$(git rev-parse HEAD) --bench '^twins' --launch-method forkserver
	$(ASV) publish
	$(BIN)/python asv_bench/twins_page.py
	@echo "For asv's own pages: $(VENV)/bin/python -m http.server --bind 127.0.0.1 --directory asv_bench/.asv/html"
