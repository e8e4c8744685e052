/* Seeded random numbers that are the same on every machine: Steele, Lea and Flood's SplitMix64. */
#ifndef KKT_BASE_RANDOM_H
#define KKT_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state; /* any seed */
} Random;

/* An integer from `low` to `high`, both included. */
static inline long random_between(Random *random, long low, long high) {
    uint64_t z = random->state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return low + (long)((z ^ (z >> 31)) % (uint64_t)(high - low + 1));
}

#endif
