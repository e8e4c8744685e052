/* Derivatives of an oracle's values u by finite differences, inside the bounds.
 *
 * For values with relative error η, the step is η^(1/2) of a variable's size for forward
 * differences and η^(1/3) for central ones, which balances truncation against noise. */
#ifndef KKT_EVALUATE_DIFFERENCES_H
#define KKT_EVALUATE_DIFFERENCES_H

#include "engine/evaluate/oracle.h"

typedef struct {
    Oracle *oracle;
    const real *lower, *upper, *unit; /* of the variables; a unit of 0 is not known yet */
    real noise;                       /* η */

    /* About the last point that was differenced. The matrices have a row for each value. */
    real *x, *u;
    bool central;
    real *slopes;
    real *value_error, *slope_error; /* in units of epsilon */

    /* Its own. */
    real *bends;      /* second derivatives along each variable, if central */
    real *step;       /* of each variable, to its first neighbour */
    real *neighbour;  /* u there, a row for each variable */
    real *least_size; /* below which a variable's step is lost in the noise */
    real *most_size;  /* above which it is too long for the function; 0 until that is seen */
    real *roughness;  /* of each value: how many times noisier than η it has proved; or 0 */
    bool *extrapolated;
    real *probe, *probed;
} Differences;

Differences differences_new(Oracle *oracle, const real *lower, const real *upper, const real *unit);

real differences_size(const Differences *self, int j);

/* Sets the noise by the digits that a hook prints, which may take a call near x. */
void differences_gauge_noise(Differences *self, const real *x);

/* A slope is NaN if the values are undefined on both sides. That of a fixed variable is exact, or
 * for a hook 0. */
void differences_slopes(Differences *self, const real *x, bool central);

/* After central slopes: checks each against a shorter step, since a variable may matter on a scale
 * far below its size. Returns whether a step had to be shortened, which outdates the slopes. */
bool differences_fit_steps(Differences *self);

/* After central slopes: ∂²u/∂xᵢ∂xⱼ for each value; 0 where it is lost in the noise, or undefined.
 */
void differences_second(Differences *self, int i, int j, real *second);

#endif
