/* The memory that numbers and dense matrices take. */
#ifndef KKT_RECORD_FOOTPRINT_H
#define KKT_RECORD_FOOTPRINT_H

#include "model/model.h"

/* Of one `real`. DOUBLE_BITS stands for hardware double. */
double number_bytes(int bits);

/* For all the matrices of a dense method, at worst. */
double dense_algebra_gigabytes(const Model *model, int bits);

/* Within MOST_MATRIX_GIGABYTES, so that the answer is the same on every machine. */
bool dense_algebra_fits(const Model *model, int bits);

#endif
