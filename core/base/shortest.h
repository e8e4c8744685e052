/* The shortest decimal that reads back as a given double, or the nearest of a given length. */
#ifndef KKT_BASE_SHORTEST_H
#define KKT_BASE_SHORTEST_H

#include <stdbool.h>

/* ± 0.digits · 10^point */
typedef struct {
    bool negative;
    const char *digits;
    long count, point;
} Decimal;

enum { SHORTEST_ROOM = 20 };

/* For 0 < |x| < 1e17. The digits are written in `room`, with no NUL. */
Decimal shortest_of_double(double x, char room[SHORTEST_ROOM]);

/* Likewise, but rounded to so many digits, up to 17. */
Decimal rounded_double(double x, int digits, bool towards_zero, char room[SHORTEST_ROOM]);

#endif
