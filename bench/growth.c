/* How the time and memory of `auto` grow with n. A factorisation's grow as n³ and n². */
#include <stdlib.h>
#include <unistd.h>

#include "bench/family.h"

static void time_solve(int n, bool bounded) {
    Case c;
    family_load(&c, n, bounded, "auto");
    Contender kkt = {.run = case_solve, .context = &c};
    race(&kkt, 1, 1);
    printf("%-6s %5d  %-8s %10ld %12.3f", bounded ? "yes" : "no", n, status_name(c.result.status),
           c.result.iterations, 1e3 * kkt.least);
    case_release(&c);
}

int main(void) {
    printf("%-6s %5s  %-8s %10s %12s %8s\n", "bounds", "n", "status", "iterations", "ms",
           "peak MB");
    for (int bounded = 0; bounded <= 1; bounded++)
        for (int n = 10; n <= 1000; n *= 10) {
            fflush(stdout);
            const pid_t child = fork(); /* for a peak of its own */
            if (child == 0) {
                time_solve(n, bounded);
                exit(0);
            }
            printf(" %8.1f\n", wait_for(child));
        }
    return 0;
}
