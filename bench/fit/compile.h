/* A model's residual as C, as someone would write it for MINPACK, compiled and loaded. */
#ifndef KKT_BENCH_FIT_COMPILE_H
#define KKT_BENCH_FIT_COMPILE_H

#include "model/model.h"

/* Fills in the residuals of m rows, or their Jacobian by columns. */
typedef void Kernel(int m, const double *x, const double *const *columns, double *out);

typedef struct {
    Kernel *residuals, *jacobian;
    void *library; /* for dlclose */
} Compiled;

/* For a model with one residual, by row, and no parameters. Its files go in `folder`. */
Compiled compile_model(const Model *model, const char *folder);

#endif
