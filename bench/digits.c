/* Usage: digits FILE...
 * --digits 1000, which may choose its precision as it goes, against --bits 3322, which may not. */
#include "bench/measure.h"

static const Assignment precisions[] = {{"digits", "1000", 0}, {"bits", "3322", 0}};

int main(int argc, char **argv) {
    if (argc < 2)
        give_up("usage: digits FILE...");
    Ratios ratios = {0};
    int solved[2] = {0};
    printf("%-16s  %-10s %9s  %-10s %9s\n", "problem", "--digits", "ms", "--bits", "ms");
    for (int k = 1; k < argc; k++) {
        Case cases[2];
        Contender both[2];
        for (int s = 0; s < 2; s++) {
            case_load(&cases[s], argv[k], NULL,
                      (Assignment[]){precisions[s], {"time-limit", "2", 0}, {0}});
            both[s] = (Contender){.run = case_solve, .context = &cases[s]};
        }
        race(both, 2, 0.02);
        bool by_both = true;
        printf("%-16s", cases[0].model->name);
        for (int s = 0; s < 2; s++) {
            const Status status = cases[s].result.status;
            printf("  %-10s %9.2f", status_name(status), 1e3 * both[s].least);
            solved[s] += status_is_success(status);
            by_both &= status_is_success(status);
        }
        putchar('\n');
        fflush(stdout);
        if (by_both)
            ratios_add(&ratios, cases[0].model->name, both[0].least / both[1].least);
        case_release(&cases[0]);
        case_release(&cases[1]);
    }
    printf("of %d, --digits solves %d and --bits %d\n", argc - 1, solved[0], solved[1]);
    ratios_print(&ratios, "--digits/--bits");
    return 0;
}
