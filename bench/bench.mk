# make bench [CORPUS=folder] [NIST=folder] [ONLY='part ...']: see docs/performance.md.
# The other solvers are linked into these programs alone.

CORPUS ?= problems
BENCH_PARTS := peers
ONLY ?= $(BENCH_PARTS)

# What a program needs to call the numerical code itself, with that many limbs.
bench_objects = $(BUILD)/plain/bench/measure.o $(call numerical_objects,$(1)) \
                $(filter-out %/engine$(1).o,$(CORE_OBJECTS))

$(BUILD)/bench/peers: BENCH_LIBRARIES := -lipopt -lnlopt
$(BUILD)/bench/peers: $(patsubst %.c,$(BUILD)/real0/%.o,$(wildcard bench/peers/*.c)) \
        $(call bench_objects,0)

$(BENCH_PARTS:%=$(BUILD)/bench/%):
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(BENCH_LIBRARIES) $(LIBRARIES)

.PHONY: bench
bench:
	$(if $(filter-out $(BENCH_PARTS),$(ONLY)),$(error ONLY takes some of: $(BENCH_PARTS)))
	@$(PACKAGES) install build bench
	@$(MAKE) $(IN_PARALLEL) $(ONLY:%=$(BUILD)/bench/%)
	@CORPUS='$(CORPUS)' NIST='$(NIST)' bench/run $(BUILD) $(ONLY)
