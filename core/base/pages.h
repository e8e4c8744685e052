/* Memory from the system, for arenas.
 *
 * A fresh page of 4 kB costs several times as much to fault in as to fill, which can be a third of
 * a large solve. So once large pieces are taken, the system is asked for huge pages. */
#ifndef KKT_BASE_PAGES_H
#define KKT_BASE_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* As malloc or calloc; `free` gives it back. */
void *pages_take(size_t bytes, bool zeroed);

/* For a program to call once, at its start: makes the heap grow in steps that huge pages can fill,
 * and keep what is freed for the next solve. */
void pages_tune_heap(void);

#endif
