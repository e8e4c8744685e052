/* The team: every task is done once, and what is abandoned unwinds to the leader. */
#include <sched.h>

#include "base/team.h"
#include "base/watch.h"
#include "tests/support/reading.h"

enum { TASKS = 20 };

static void count_visit(void *visits, int task) {
    ((int *)visits)[task]++;
}

static void share_row(void *visits, int task) {
    team_share(TASKS, count_visit, (int *)visits + TASKS * task);
}

static void share_square(void *visits) {
    team_share(TASKS, share_row, visits);
}

static void nested_tasks_are_each_done_once(void **state) {
    (void)state;
    for (int size = 1; size <= MOST_MEMBERS + 1; size += 2) {
        int visits[TASKS * TASKS] = {0};
        team_lead(size, share_square, visits);
        for (int k = 0; k < TASKS * TASKS; k++)
            assert_int_equal(visits[k], 1);
    }
}

/* Two tasks wait for each other, so one is the helper's, which then meets its fate. */
typedef struct {
    void (*fate)(void);
    atomic_int arrived;
    bool went_on;
    const char *reason;
} Meeting;

static void meet(void *context, int task) {
    Meeting *const meeting = context;
    (void)task;
    for (meeting->arrived++; meeting->arrived < 2;)
        sched_yield();
    if (team_member() > 0)
        meeting->fate();
}

static void share_meeting(void *meeting) {
    team_share(2, meet, meeting);
    ((Meeting *)meeting)->went_on = true;
}

static void watch_meeting(void *meeting) {
    const atomic_int interrupted = 1;
    ((Meeting *)meeting)->reason = watch_over(share_meeting, meeting, &interrupted, 0);
}

static void lead_meeting(void *meeting) {
    team_lead(2, watch_meeting, meeting);
}

static void run_out_of_memory(void) {
    NEW(&(Arena){0}, char, SIZE_MAX);
}

static void work_for_ever(void) {
    for (;;)
        watch_count(1);
}

static void a_helper_without_memory_unwinds_the_leader(void **state) {
    (void)state;
    Meeting meeting = {.fate = run_out_of_memory};
    assert_false(arena_guard(lead_meeting, &meeting));
    assert_false(meeting.went_on);
    assert_int_equal(team_size(), 1);
}

static void a_helper_is_under_the_leaders_watch(void **state) {
    (void)state;
    Meeting meeting = {.fate = work_for_ever};
    assert_true(arena_guard(lead_meeting, &meeting));
    assert_false(meeting.went_on);
    assert_string_equal(meeting.reason, "interrupted");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(nested_tasks_are_each_done_once),
                                       cmocka_unit_test(a_helper_without_memory_unwinds_the_leader),
                                       cmocka_unit_test(a_helper_is_under_the_leaders_watch)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
