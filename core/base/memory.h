/* How much memory there is. */
#ifndef KKT_BASE_MEMORY_H
#define KKT_BASE_MEMORY_H

/* In bytes: the least of the machine's, the container's and `ulimit -v`. It reads files. */
double memory_available(void);

#endif
