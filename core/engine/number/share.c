#include "engine/number/share.h"

#if REAL_LIMBS > 0

typedef struct {
    TeamTask *perform;
    void *context;
    int bits;
    mpfr_exp_t least, most;
} Shared;

static void perform_shared(void *context, int task) {
    const Shared *const shared = context;
    use_precision(shared->bits);
    mpfr_set_emin(shared->least);
    mpfr_set_emax(shared->most);
    shared->perform(shared->context, task);
}

void share_tasks(int count, TeamTask *perform, void *context) {
    team_share(count, perform_shared,
               &(Shared){perform, context, working_bits(), mpfr_get_emin(), mpfr_get_emax()});
}

#endif

typedef struct {
    RowTask *perform;
    void *context;
    int count, each;
} Rows;

static void perform_rows(void *context, int task) {
    const Rows *const rows = context;
    const int first = task * rows->each;
    rows->perform(rows->context, first,
                  rows->count - first < rows->each ? rows->count : first + rows->each);
}

void share_rows(int count, int each, RowTask *perform, void *context) {
    share_tasks((count + each - 1) / each, perform_rows, &(Rows){perform, context, count, each});
}
