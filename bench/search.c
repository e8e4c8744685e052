/* Usage: search KKT PROBLEM
 * Times a search from many starts on two workers against one. */
#include "bench/measure.h"

enum { RACES = 5 };

int main(int argc, char **argv) {
    if (argc != 3)
        give_up("usage: search KKT PROBLEM");
    char *two[] = {argv[1], argv[2], "--quiet", "--starts", "5000", "--jobs", "2", NULL};
    char *one[] = {argv[1], argv[2], "--quiet", "--starts", "5000", "--jobs", "1", NULL};
    Contender both[] = {{.run = run_command, .context = two}, {.run = run_command, .context = one}};
    for (int k = 0; k < RACES; k++)
        race(both, 2, 1);
    printf("two workers %.3f s; one %.3f s; ratio %.2f\n", both[0].least, both[1].least,
           both[0].least / both[1].least);
    return 0;
}
