/* Which way a problem presses each node: down, if every use of it gains by a smaller value.
 *
 * Pressure passes only through strictly monotone operations. Where one is level, a variable that
 * stands in for a kink could rest away from it, at a point that is no minimum as written. */
#ifndef KKT_MODEL_PRESSURE_H
#define KKT_MODEL_PRESSURE_H

#include "model/signs.h"

enum { PRESSED_DOWN = 1, PRESSED_UP = 2, PRESSED_BOTH_WAYS = 3 };

enum { IN_OBJECTIVE = -1 };

typedef struct {
    unsigned char ways; /* 0 if nothing depends on the node */
    int uses;
    int place; /* a constraint that uses it, or IN_OBJECTIVE */
} Pressure;

/* For each node. */
const Pressure *find_pressures(Arena *arena, const Model *model, Estimates estimates);

/* An `abs` or a `max` that is pressed down only, or a `min` that is pressed up only. */
bool is_pressed_kink(Node node, Pressure pressure);

#endif
