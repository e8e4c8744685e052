/* From the driver's state to the result, which outlives the workspace and its precision. */
#ifndef KKT_DRIVE_REPORT_H
#define KKT_DRIVE_REPORT_H

#include "engine/drive/driver.h"

void trace_iterate(Driver *driver, bool is_last);

/* Counts a step, and traces it. */
void count_iteration(Driver *driver);

/* The same for a move that is not the method's, and for a step of the finish. */
void count_move(Driver *driver);
void count_newton_step(Driver *driver);

void report_work(Driver *driver);
void report(Driver *driver, Status status);

#endif
