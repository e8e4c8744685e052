#include "base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Infinite if the file is absent, or says "max". */
static double limit_in_file(const char *path) {
    char text[32] = "";
    FILE *const file = fopen(path, "re");
    if (!file)
        return HUGE_VAL;
    const double limit = fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    fclose(file);
    return limit > 0 ? limit : HUGE_VAL;
}

static double address_space(void) {
    struct rlimit limit;
    const bool limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? (double)limit.rlim_cur : HUGE_VAL;
}

double memory_available(void) {
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double container = fmin(limit_in_file("/sys/fs/cgroup/memory.max"),
                                  limit_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
    return fmin(physical > 0 ? physical : HUGE_VAL, fmin(container, address_space()));
}
