#include "search/halton.h"

#include <stdbool.h>

enum { FINEST = 1 << 30 };

Random random_stream(uint64_t seed, int number) {
    Random random = {seed};
    random.state = ((uint64_t)random_between(&random, 0, FINEST) << 32) + (uint64_t)number;
    return random;
}

double random_share(Random *random) {
    return (double)random_between(random, 1, FINEST - 1) / FINEST;
}

static bool is_prime(int number) {
    for (int divisor = 2; divisor * divisor <= number; divisor++)
        if (number % divisor == 0)
            return false;
    return true;
}

void halton_start(Halton *halton, uint64_t seed) {
    halton->seed = seed;
    for (int count = 0, number = 2; count < HALTON_BASES; number++)
        if (is_prime(number))
            halton->bases[count++] = number;
}

/* Further axes share the larger bases, and differ by their scrambling. */
double halton_coordinate(const Halton *halton, int index, int axis) {
    const int half = HALTON_BASES / 2;
    const int base = halton->bases[axis < half ? axis : half + axis % half];
    Random random = random_stream(halton->seed, axis);
    double sum = 0, weight = 1;
    for (long reach = 1; reach < FINEST; reach *= base, index /= base) {
        const long factor = random_between(&random, 1, base - 1);
        const long shift = random_between(&random, 0, base - 1);
        weight /= base;
        sum += weight * (double)((factor * (index % base) + shift) % base);
    }
    return sum + weight / 2;
}
