/* Usage: process EMPTY COMMAND...
 * Times a whole process against an empty program, and measures its peak memory. */
#include <unistd.h>

#include "bench/measure.h"

enum { RACES = 10 };

/* By fork, since a spawned child's peak would include the memory of this process. */
static double peak_megabytes(char **words) {
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout))
            execv(words[0], words);
        _exit(1);
    }
    return wait_for(child);
}

int main(int argc, char **argv) {
    if (argc < 3)
        give_up("usage: process EMPTY COMMAND...");
    char *empty[] = {argv[1], NULL};
    Contender both[] = {{.run = run_command, .context = argv + 2},
                        {.run = run_command, .context = empty}};
    for (int k = 0; k < RACES; k++)
        race(both, 2, 1);
    const double megabytes = peak_megabytes(argv + 2);
    printf("kkt %.0f µs and %.1f MB; an empty program %.0f µs; ratio %.2f\n", 1e6 * both[0].least,
           megabytes, 1e6 * both[1].least, both[0].least / both[1].least);
    return 0;
}
