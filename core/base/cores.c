#include "base/cores.h"

#include <malloc.h>
#include <mpfr.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* What a container's share of the processors comes to, or 0 if it has no limit. */
static long cores_in_quota(void) {
    char line[64] = "";
    FILE *const file = fopen("/sys/fs/cgroup/cpu.max", "re");
    if (!file)
        return 0;
    char *rest = line;
    const long quota = fgets(line, sizeof line, file) ? strtol(line, &rest, 10) : 0;
    const long period = strtol(rest, NULL, 10);
    fclose(file);
    return quota > 0 && period > 0 ? (quota + period - 1) / period : 0;
}

int available_cores(void) {
    cpu_set_t allowed;
    const long cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN);
    const long quota = cores_in_quota();
    if (cores < 1)
        return 1;
    return (int)(quota > 0 && quota < cores ? quota : cores);
}

/* Under `ulimit -v`, each thread's stack counts in full, and so do the 64 MB that malloc would set
 * aside for it. Most of the room must be left for the solves. */
int threads_that_fit(int wanted, size_t stack_bytes) {
    enum { SHARE_FOR_STACKS = 8, HEAP_BYTES = 64 << 20 };
    struct rlimit room;
    if (!mpfr_buildopt_tls_p()) /* all threads would share its state */
        return 0;
    if (getrlimit(RLIMIT_AS, &room) != 0 || room.rlim_cur == RLIM_INFINITY)
        return wanted;
    const rlim_t share = room.rlim_cur / SHARE_FOR_STACKS, most = share / stack_bytes;
#ifdef M_ARENA_MAX
    if (share / HEAP_BYTES < (rlim_t)wanted)
        mallopt(M_ARENA_MAX, 1 + (int)(share / HEAP_BYTES));
#endif
    return most < (rlim_t)wanted ? (int)most : wanted;
}
