/* How many threads there is room for. */
#ifndef KKT_BASE_CORES_H
#define KKT_BASE_CORES_H

#include <stddef.h>

/* The least of the machine's, the process's and the container's. It reads files. */
int available_cores(void);

/* How many of the threads that are wanted may be started, each with such a stack. */
int threads_that_fit(int wanted, size_t stack_bytes);

#endif
