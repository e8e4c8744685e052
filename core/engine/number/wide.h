/* WIDE marks a function whose loops gain from wider vectors. It is compiled for each width, and the
 * loader picks the one that the processor has. All give the same bits: the compiler may neither
 * reorder a sum nor fuse a product into it. */
#ifndef KKT_NUMBER_WIDE_H
#define KKT_NUMBER_WIDE_H

#include "engine/number/real.h"

/* The choice is made before the thread sanitizer is ready, and clang's clones do not link. */
#if REAL_LIMBS == 0 && defined __x86_64__ && defined __GLIBC__ && !defined __clang__ &&            \
    !defined __SANITIZE_THREAD__
#define WIDE __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDE
#endif

#endif
