/* Solves a job in its lifted forms, each made from the one before, and leads the result back. */
#ifndef KKT_SOLVE_LIFTED_H
#define KKT_SOLVE_LIFTED_H

#include "solve/size.h"

/* The forms live in `arena`. False, with the error set, if the job is refused. */
bool solve_lifted(Arena *arena, const Job *job, Gauge *gauge, bool to_digits);

#endif
