/* A method's subproblem, solved by a second driver inside the first. */
#ifndef KKT_DRIVE_SUBPROBLEM_H
#define KKT_DRIVE_SUBPROBLEM_H

#include "engine/drive/driver.h"

/* See Run. */
Status solve_linearised(Run *run, real *x);

#endif
