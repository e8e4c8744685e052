# make         builds $(BUILD)/kkt, and installs nothing
# make demo    solves Rosen-Suzuki      } these two first install what is missing
# make test    runs the tests           }
# make check   runs the tests, and installs nothing
# make fuzz    feeds the readers random input, each for FUZZ_SECONDS
# make bench   times kkt against other solvers, which it installs
# make install and uninstall, dist and deb: see scripts/install.mk
# make lint    checks layout and code

VERSION := 0.1.0
BUILD ?= build
CFLAGS ?= -O3
OBJCOPY ?= objcopy
FUZZ_SECONDS ?= 600
JOBS ?= $(shell nproc)

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
            -Wformat=2 -Wundef -Werror=float-conversion -Werror=implicit-function-declaration
# Without contraction, double gives the same bits as MPFR at 53, and on every machine.
LANGUAGE := -std=c11 -D_GNU_SOURCE -ffp-contract=off -fno-math-errno -pthread -Icore -I. \
            -DKKT_VERSION='"$(VERSION)"'
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP
LIBRARIES := -lcjson -lamd -lsuitesparseconfig -lmpfi -lmpfr -lgmp -lm -pthread

# Loading a shared library takes longer than a small solve, so kkt takes these from their archives
# if all are there. STATIC= leaves them shared.
ARCHIVED := amd suitesparseconfig mpfi mpfr gmp
ARCHIVES = $(filter /%,$(foreach name,$(ARCHIVED),$(shell $(CC) -print-file-name=lib$(name).a)))
STATIC ?= $(word $(words $(ARCHIVED)),$(ARCHIVES))
KKT_LIBRARIES = $(if $(STATIC),$(ARCHIVES) $(filter-out $(ARCHIVED:%=-l%),$(LIBRARIES)),$(LIBRARIES))

# core/engine is compiled for each kind of `real`, and the rest of core/ once.
CORE := $(sort $(shell find core -name '*.c'))
NUMERICAL := $(filter core/engine/%,$(CORE))
PLAIN := $(filter-out $(NUMERICAL),$(CORE))
CLI := $(sort $(shell find cli -name '*.c'))

# The limbs that a `real` has room for; 0 is hardware double. core/record/job.h lists them too.
CAPACITIES := 0 8 64 640
numerical_objects = $(NUMERICAL:%.c=$(BUILD)/real$(1)/%.o)
CORE_OBJECTS := $(PLAIN:%.c=$(BUILD)/plain/%.o) $(CAPACITIES:%=$(BUILD)/engine%.o)
EMBEDDED := $(BUILD)/embedded/tables.o $(BUILD)/embedded/problems.o

.PHONY: all demo test check fuzz fuzzers lint lint-flags packages clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/kkt

$(BUILD)/kkt: $(CLI:%.c=$(BUILD)/plain/%.o) $(EMBEDDED) $(CORE_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(KKT_LIBRARIES)

$(BUILD)/plain/%.o: %.c | packages
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

# `kkt reproduce` carries its data with it.
$(BUILD)/embedded/tables.c: $(sort $(wildcard problems/tables/*.json))
$(BUILD)/embedded/problems.c: $(addprefix problems/,huang-1.json huang-2.json rosen-suzuki.json)
$(EMBEDDED:.o=.c): scripts/embed
	@mkdir -p $(@D)
	scripts/embed embedded_$(basename $(@F)) $(filter %.json,$^) > $@

$(EMBEDDED): %.o: %.c | packages
	$(COMPILE) -c -o $@ $<

# Each engine keeps one symbol global, so that the numerical sources need no name prefixes.
# On MPFR the time goes in the library: optimising the calls harder only slows the build.
LIGHT_OPTIMISATION := $(if $(filter -O0,$(CFLAGS)),,-O1)
# Most loops in double are so short that vectors slow them. The files with long ones say so.
WIDE_SOURCES := $(shell grep -l '"engine/number/wide.h"' $(NUMERICAL))
SHORT_LOOPS = $(if $(filter $<,$(WIDE_SOURCES)),,-fno-tree-vectorize)
define ENGINE
$(BUILD)/real$(1)/%.o: %.c | packages
	@mkdir -p $$(@D)
	$$(COMPILE) $(if $(filter-out 0,$(1)),$(LIGHT_OPTIMISATION),$$(SHORT_LOOPS)) -DREAL_LIMBS=$(1) -fvisibility=hidden -c -o $$@ $$<

$(BUILD)/engine$(1).o: $(call numerical_objects,$(1))
	$$(LD) -r -o $$@ $$^
	$$(OBJCOPY) --localize-hidden $$@

$(BUILD)/tests/real$(1)/%: $(BUILD)/real$(1)/tests/numerical/%.o $(call numerical_objects,$(1)) \
        $$(filter-out %/engine$(1).o,$$(CORE_OBJECTS)) $$(TEST_SUPPORT)
	@mkdir -p $$(@D)
	$$(CC) $$(CFLAGS) $$(LDFLAGS) -o $$@ $$^ -lcmocka $$(LIBRARIES)
endef

# tests/unit/ uses what core/ offers to cli/; tests/numerical/ is written on `real`, and runs in
# double and on MPFR.
TEST_SUPPORT := $(patsubst %.c,$(BUILD)/plain/%.o,$(wildcard tests/support/*.c))
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/*.c)) \
    $(foreach limbs,0 8, \
        $(patsubst tests/numerical/%.c,$(BUILD)/tests/real$(limbs)/%,$(wildcard tests/numerical/*.c)))

$(foreach limbs,$(CAPACITIES),$(eval $(call ENGINE,$(limbs))))

$(BUILD)/tests/unit/%: $(BUILD)/plain/tests/unit/%.o $(CORE_OBJECTS) $(TEST_SUPPORT)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lcmocka $(LIBRARIES)

PACKAGES = CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' OBJCOPY='$(OBJCOPY)' scripts/packages
IN_PARALLEL = -s --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

packages:
	@$(PACKAGES) check build

demo:
	@$(PACKAGES) install build
	@echo "Building $(BUILD)/kkt" >&2
	@$(MAKE) $(IN_PARALLEL) all
	$(BUILD)/kkt problems/rosen-suzuki.json

test:
	@$(PACKAGES) install build test
	@echo "Building and running the tests" >&2
	@$(MAKE) $(IN_PARALLEL) check

check: $(BUILD)/kkt $(TEST_PROGRAMS)
	@$(PACKAGES) check test
	@KKT='$(abspath $(BUILD)/kkt)' scripts/run-tests $(wildcard tests/cli/*.bats) $(TEST_PROGRAMS)

# Every tests/fuzz/fuzz_*.c is a target for libFuzzer, on the code that reads.
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZED := $(filter core/base/% core/model/% core/read/% core/sparse/% core/record/% core/tape/%,$(CORE))
FUZZ_CFLAGS := -O1 -g -DSIZE_DIVISOR=1000 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

$(BUILD)/tests/fuzz/%: $(BUILD)/plain/tests/fuzz/%.o $(FUZZED:%.c=$(BUILD)/plain/%.o)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBRARIES)

fuzzers: $(FUZZERS)

fuzz:
	@$(PACKAGES) check build fuzz
	@$(MAKE) $(IN_PARALLEL) fuzzers BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(FUZZ_CFLAGS)'
	@scripts/fuzz $(FUZZ_SECONDS) $(FUZZERS:$(BUILD)/%=$(BUILD)/fuzz/%)

include bench/bench.mk scripts/install.mk

lint:
	@$(PACKAGES) check build test bench lint
	@scripts/lint

# For scripts/lint, which reads the numerical sources as those for double.
lint-flags:
	@echo $(LANGUAGE) $(WARNINGS) -DREAL_LIMBS=0

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/plain $(BUILD)/real* $(BUILD)/embedded -name '*.d' 2>/dev/null)
