#include "cli/workers.h"

#include <malloc.h>
#include <pthread.h>

#include "base/clock.h"
#include "base/cores.h"
#include "base/team.h"
#include "cli/progress.h"
#include "solve/solve.h"

enum { TICK_NANOSECONDS = 20 * 1000 * 1000, SECOND = 1000 * 1000 * 1000, MEGABYTE = 1 << 20 };
static const double grace_seconds = 0.2;

/* A task may take only microseconds. So the caller's thread is not woken for each, but by the
 * clock, or when a good part of the window is ready. */
typedef struct {
    const Work *work;
    const atomic_int *interrupted;
    atomic_int cut;
    bool failed; /* in a delivery; for the caller's thread alone */

    pthread_mutex_t lock; /* over all below */
    pthread_cond_t has_room, has_outcomes;
    bool *finished;                   /* by place in the window */
    long delivered, ready, next, end; /* tasks, in this order; all before `ready` are finished */
    long finished_count;
    int working; /* threads */
} Pool;

static bool wait_for_task(Pool *pool) {
    while (pool->next < pool->end && !*pool->interrupted) {
        if (pool->next - pool->delivered < pool->work->window)
            return true;
        pthread_cond_wait(&pool->has_room, &pool->lock);
    }
    return false;
}

static bool is_worth_waking(const Pool *pool) {
    return pool->working == 0 || pool->ready - pool->delivered > pool->work->window / 4;
}

static void mark_finished(Pool *pool, long task) {
    const int window = pool->work->window;
    pool->finished[task % window] = true;
    pool->finished_count++;
    while (pool->finished[pool->ready % window])
        pool->finished[pool->ready++ % window] = false;
    if (is_worth_waking(pool))
        pthread_cond_signal(&pool->has_outcomes);
}

static void perform_tasks(void *context) {
    Pool *const pool = context;
    pthread_mutex_lock(&pool->lock);
    while (wait_for_task(pool)) {
        const long task = pool->next++;
        pthread_mutex_unlock(&pool->lock);
        pool->work->perform(pool->work->context, task, &pool->cut);
        pthread_mutex_lock(&pool->lock);
        mark_finished(pool, task);
    }
    pool->working--;
    pthread_cond_signal(&pool->has_outcomes);
    pthread_mutex_unlock(&pool->lock);
}

/* Jobs that are left over, when the tasks are few, go to teams. */
static void *run_worker(void *context) {
    const Work *const work = ((Pool *)context)->work;
    team_lead((int)(work->jobs / work->tasks.count), perform_tasks, context);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

typedef struct {
    const Work *work;
    long task, end;
    bool succeeded;
} Delivery;

static void deliver_each(void *context) {
    Delivery *const delivery = context;
    const Work *const work = delivery->work;
    while (delivery->task < delivery->end)
        if (!work->deliver(work->context, delivery->task++))
            return;
    delivery->succeeded = !work->flush || work->flush(work->context);
}

/* Running out of memory must not unwind past threads that still work. */
static bool deliver(const Work *work, long first, long end) {
    Delivery delivery = {work, first, end, false};
    if (!arena_guard(deliver_each, &delivery))
        complain("out of memory");
    return delivery.succeeded;
}

static void wait_a_tick(Pool *pool) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_sec += (until.tv_nsec + TICK_NANOSECONDS) / SECOND;
    until.tv_nsec = (until.tv_nsec + TICK_NANOSECONDS) % SECOND;
    if (!is_worth_waking(pool))
        pthread_cond_timedwait(&pool->has_outcomes, &pool->lock, &until);
}

static void supervise(Pool *pool, Progress *progress) {
    double calm_at = clock_seconds();
    pthread_mutex_lock(&pool->lock);
    while (!pool->failed && (pool->working > 0 || pool->delivered < pool->ready)) {
        wait_a_tick(pool);
        const long ready = pool->ready;
        const long finished_count = pool->finished_count;
        pthread_mutex_unlock(&pool->lock);
        pool->failed = !deliver(pool->work, pool->delivered, ready);
        show_progress(progress, finished_count);
        if (!*pool->interrupted)
            calm_at = clock_seconds();
        pthread_mutex_lock(&pool->lock);
        pool->delivered = ready;
        pool->end = pool->failed ? pool->next : pool->end;
        pool->cut = pool->failed || clock_seconds() - calm_at > grace_seconds;
        pthread_cond_broadcast(&pool->has_room);
    }
    pthread_mutex_unlock(&pool->lock);
}

/* Returns how many could be started. */
static int start_threads(Pool *pool, pthread_t *threads, int wanted) {
#ifdef M_TRIM_THRESHOLD
    /* Else each solve returns its pages to the kernel, where the threads wait for each other. */
    mallopt(M_TRIM_THRESHOLD, 32 * MEGABYTE);
    mallopt(M_MMAP_THRESHOLD, 4 * MEGABYTE);
#endif
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, SOLVE_STACK_BYTES);
    int count = 0;
    pthread_mutex_lock(&pool->lock);
    while (count < wanted && pthread_create(&threads[count], &attributes, run_worker, pool) == 0)
        count++;
    pool->working = count;
    pthread_mutex_unlock(&pool->lock);
    pthread_attr_destroy(&attributes);
    return count;
}

static void work_alone(Pool *pool, Progress *progress) {
    const Work *const work = pool->work;
    for (; pool->next < pool->end && !pool->failed && !*pool->interrupted; pool->next++) {
        show_progress(progress, pool->next - work->tasks.first);
        work->perform(work->context, pool->next, pool->interrupted);
        pool->failed = !deliver(work, pool->next, pool->next + 1);
    }
}

long run_work(const Work *work) {
    const Span tasks = work->tasks;
    const int wanted = tasks.count < work->jobs ? (int)tasks.count : work->jobs;
    Arena arena = {0};
    pthread_t *const threads = NEW(&arena, pthread_t, wanted);
    Pool pool = {.work = work,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .has_room = PTHREAD_COND_INITIALIZER,
                 .finished = NEW(&arena, bool, work->window),
                 .delivered = tasks.first,
                 .ready = tasks.first,
                 .next = tasks.first,
                 .end = tasks.first + tasks.count};
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&pool.has_outcomes, &attributes);
    pthread_condattr_destroy(&attributes);

    Progress progress = start_progress(work->noun, tasks.count);
    pool.interrupted = catch_interrupt();
    const int started = start_threads(&pool, threads, threads_that_fit(wanted, SOLVE_STACK_BYTES));
    if (started > 0)
        supervise(&pool, &progress);
    else
        work_alone(&pool, &progress);
    for (int i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    release_interrupt();
    erase_status_line();
    pthread_cond_destroy(&pool.has_outcomes);
    arena_release(&arena);
    return pool.failed ? WORK_FAILED : pool.end - pool.next;
}
