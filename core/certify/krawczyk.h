/* Krawczyk's test that a square system F(w) = 0 has just one solution in a box (R. Krawczyk,
 * Computing 4, 1969; S. M. Rump, Acta Numerica 19, 2010, Theorem 13.3). */
#ifndef KKT_CERTIFY_KRAWCZYK_H
#define KKT_CERTIFY_KRAWCZYK_H

#include "certify/interval.h"

typedef struct {
    int size;
    /* Encloses F over the box w, and its Jacobian unless that is NULL. False if it cannot. */
    bool (*enclose)(void *context, Interval w, mpfi_ptr F, mpfi_ptr jacobian);
    void *context;
} Equations;

/* Moves the point w by Newton's method, and seeks a small box about it that passes the test. After
 * a success, the last call of `enclose` was on that box, with the Jacobian. The matrices, which
 * need only be good enough to contract, are held in `coarse`. */
bool enclose_solution(const Space *fine, const Space *coarse, const Equations *equations,
                      mpfi_ptr w);

#endif
