/* What the engine in double tells the code that reads options. */
#ifndef KKT_SOLVE_ESTIMATE_H
#define KKT_SOLVE_ESTIMATE_H

#include "model/model.h"

/* The nearest double to a constant, given the values of the parameters that it may use. */
double number_estimate(const Number *number, const Number *parameters, int parameter_count);

#endif
