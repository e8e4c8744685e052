/* Usage: search KKT ARGUMENT..., or threads KKT ARGUMENT...
 * Times a whole process with --jobs 2 against --jobs 1. */
#include <string.h>

#include "bench/measure.h"

enum { RACES = 5, SECONDS_A_RACE = 5 };

static char **with_jobs(Arena *arena, int count, char **words, char *jobs) {
    char **const all = memcpy(NEW(arena, char *, count + 3), words, (size_t)count * sizeof *words);
    all[count] = "--jobs";
    all[count + 1] = jobs;
    return all;
}

int main(int argc, char **argv) {
    if (argc < 3)
        give_up("usage: %s KKT ARGUMENT...", argv[0]);
    Arena arena = {0};
    Contender both[] = {
        {.run = run_command, .context = with_jobs(&arena, argc - 1, argv + 1, "2")},
        {.run = run_command, .context = with_jobs(&arena, argc - 1, argv + 1, "1")}};
    for (int k = 1; k <= RACES; k++)
        race(both, 2, SECONDS_A_RACE * k);
    printf("two threads %.3f s; one %.3f s; ratio %.2f\n", both[0].least, both[1].least,
           both[0].least / both[1].least);
    arena_release(&arena);
    return 0;
}
