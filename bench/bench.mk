# make bench [CORPUS=folder] [NIST=folder] [IPOPT=prefix] [ONLY='part ...']: see docs/performance.md.
# The other solvers are linked into these programs alone.

CORPUS ?= problems
BENCH_PARTS := peers large process gradient ldlt fit dense growth digits search threads
ONLY ?= $(BENCH_PARTS)

# What a program needs to call `solve`; and to call the numerical code too, with that many limbs.
BENCH_OBJECTS := $(BUILD)/plain/bench/measure.o $(CORE_OBJECTS)
bench_objects = $(call numerical_objects,$(1)) $(filter-out %/engine$(1).o,$(BENCH_OBJECTS))

# Where Ipopt is installed; empty for the system's.
OWN_IPOPT := $(abspath $(BUILD)/bench/ipopt)
IPOPT ?= $(wildcard $(OWN_IPOPT))
IPOPT_IN_PREFIX = $(abspath $(IPOPT))/lib/libipopt.so -Wl,-rpath,$(abspath $(IPOPT))/lib
IPOPT_LIBRARY = $(if $(IPOPT),$(IPOPT_IN_PREFIX),-lipopt)

# This file changes when IPOPT does.
$(BUILD)/bench/ipopt-prefix: packages
	@mkdir -p $(@D)
	@echo '$(IPOPT)' | cmp -s - $@ || echo '$(IPOPT)' > $@

$(BUILD)/real0/bench/peers/ipopt.o: private CPPFLAGS += $(IPOPT:%=-isystem %/include)
$(BUILD)/real0/bench/peers/ipopt.o: $(BUILD)/bench/ipopt-prefix

$(BUILD)/bench/peers: BENCH_LIBRARIES := $(IPOPT_LIBRARY) -lnlopt
$(BUILD)/bench/peers: $(patsubst %.c,$(BUILD)/real0/%.o,$(wildcard bench/peers/*.c)) \
        $(BUILD)/real0/bench/compile.o $(call bench_objects,0)

$(BUILD)/bench/large: BENCH_LIBRARIES := $(IPOPT_LIBRARY)
$(BUILD)/bench/large: $(addprefix $(BUILD)/real0/bench/,large.o peers/evaluator.o peers/ipopt.o) \
        $(call bench_objects,0)

$(BUILD)/bench/dense: BENCH_LIBRARIES := -lopenblas
$(BUILD)/bench/dense: $(BUILD)/real0/bench/dense.o $(BUILD)/plain/bench/family.o \
        $(call bench_objects,0)

$(BUILD)/bench/fit: BENCH_LIBRARIES := -lcminpack
$(BUILD)/bench/fit: $(addprefix $(BUILD)/real0/bench/,fit.o compile.o) $(call bench_objects,0)

$(BUILD)/bench/ldlt: $(BUILD)/real8/bench/ldlt.o $(call bench_objects,8)
$(BUILD)/bench/growth: $(BUILD)/plain/bench/family.o
$(BUILD)/bench/search $(BUILD)/bench/threads: $(BUILD)/plain/bench/jobs.o $(BENCH_OBJECTS) \
        | $(BUILD)/kkt
$(BUILD)/bench/process: | $(BUILD)/kkt $(BUILD)/bench/empty
$(addprefix $(BUILD)/bench/,process gradient growth digits): $(BUILD)/bench/%: \
        $(BUILD)/plain/bench/%.o $(BENCH_OBJECTS)

$(BUILD)/bench/empty: bench/empty.c
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -o $@ $<

$(BENCH_PARTS:%=$(BUILD)/bench/%):
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(BENCH_LIBRARIES) $(KKT_LIBRARIES)

.PHONY: bench
bench:
	$(if $(filter-out $(BENCH_PARTS),$(ONLY)),$(error ONLY takes some of: $(BENCH_PARTS)))
	@$(PACKAGES) install build bench
ifeq ($(origin IPOPT),file)
	$(if $(filter peers large,$(ONLY)),@bench/install-ipopt $(OWN_IPOPT))
endif
	@$(MAKE) $(IN_PARALLEL) $(ONLY:%=$(BUILD)/bench/%)
	@CORPUS='$(CORPUS)' NIST='$(NIST)' bench/run $(BUILD) $(ONLY)
