/* --digits: a solution whose printed digits are right. docs/precision.md describes the plan. */
#ifndef KKT_SOLVE_DIGITS_H
#define KKT_SOLVE_DIGITS_H

#include "solve/engines.h"

/* Runs the job at its `bits`, on MPFR or in double, and gives the workspace back. */
bool run_at_precision(Job job, bool in_double);

/* A result's point and multipliers, for another precision to go on from. */
Iterate iterate_of(const Job *job, const Result *result);

/* Takes the result back to an earlier one, but for the record of the work done. */
void go_back_to(Result *result, Result earlier);

/* The bits that hold so many digits, with some to spare. */
int bits_for_digits(int digits);

/* For the general methods, with exact derivatives. */
bool solve_to_digits(const Job *job);

#endif
