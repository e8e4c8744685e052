#include "base/team.h"

#include <mpfr.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>

#include "base/arena.h"
#include "base/clock.h"
#include "base/cores.h"
#include "base/watch.h"

enum { HELPER_STACK_BYTES = 2 * 1024 * 1024 };

/* Waking a thread takes as long as a small task, so one that is idle stays awake for a while. */
static const double wakeful_seconds = 1e-3;

/* The tasks of one call of team_share. */
typedef struct Round Round;
struct Round {
    TeamTask *perform;
    void *context;
    Watch *watch;
    const Round *origin; /* whose task made the call, or NULL */
    Round *newer;
    int count, begun, ended;
    bool abandoned;
};

typedef struct Team Team;

typedef struct {
    Team *team;
    int number;
    const Round *round; /* of the task at hand */
    pthread_t thread;
} Member;

struct Team {
    int size;
    bool has_started;
    Member member[MOST_MEMBERS];

    pthread_mutex_t lock; /* over all below, and the rounds */
    pthread_cond_t has_news;
    atomic_uint news; /* counts the rounds that have opened or ended */
    Round *oldest;
    bool is_dismissed;
};

static _Thread_local Member *self;

int team_member(void) {
    return self ? self->number : 0;
}

int team_size(void) {
    return self ? self->team->size : 1;
}

/* Sleeping on the lock costs far more than the usual wait for it. */
static void lock(Team *team) {
    enum { TRIES = 1000 };
    for (int k = 0; k < TRIES; k++)
        if (pthread_mutex_trylock(&team->lock) == 0)
            return;
    pthread_mutex_lock(&team->lock);
}

static void announce(Team *team) {
    team->news++;
    pthread_cond_broadcast(&team->has_news);
}

static void await_news(Team *team) {
    const unsigned known = team->news;
    pthread_mutex_unlock(&team->lock);
    const double bedtime = clock_seconds() + wakeful_seconds;
    while (team->news == known && clock_seconds() < bedtime)
        sched_yield();
    lock(team);
    while (team->news == known)
        pthread_cond_wait(&team->has_news, &team->lock);
}

static bool stems_from(const Round *round, const Round *source) {
    while (round && round != source)
        round = round->origin;
    return round == source;
}

typedef struct {
    const Round *round;
    int task;
} Turn;

static void perform_turn(void *context) {
    const Turn *const turn = context;
    turn->round->perform(turn->round->context, turn->task);
}

static void take_turn(Team *team, Round *round) {
    Turn turn = {round, round->begun++};
    const Round *const outer = self->round;
    pthread_mutex_unlock(&team->lock);
    self->round = round;
    Watch *const own_watch = watch_exchange(round->watch);
    const bool finished = arena_guard(perform_turn, &turn);
    watch_exchange(own_watch);
    self->round = outer;
    lock(team);
    if (!finished) {
        round->abandoned = true;
        round->count = round->begun;
    }
    if (++round->ended == round->count)
        announce(team);
}

/* Does one task that stems from `source`, or from any if that is NULL, or else waits. The oldest
 * round has the largest tasks. */
static void help(Team *team, const Round *source) {
    Round *round = team->oldest;
    while (round && (round->begun == round->count || !stems_from(round, source)))
        round = round->newer;
    if (round)
        take_turn(team, round);
    else
        await_news(team);
}

static void *run_helper(void *member) {
    self = member;
    Team *const team = self->team;
    lock(team);
    while (!team->is_dismissed)
        help(team, NULL);
    pthread_mutex_unlock(&team->lock);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return NULL;
}

/* Helpers are deaf to signals, which thus still reach a leader that waits for a hook. */
static void start_helpers(Team *team) {
    const int wanted = threads_that_fit(team->size - 1, HELPER_STACK_BYTES);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, HELPER_STACK_BYTES);
    team->has_started = true;
    int size = 1;
    for (; size <= wanted; size++) {
        Member *const helper = &team->member[size];
        *helper = (Member){.team = team, .number = size};
        if (pthread_create(&helper->thread, &attributes, run_helper, helper) != 0)
            break;
    }
    team->size = size;
    pthread_attr_destroy(&attributes);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static void dismiss_helpers(Team *team) {
    lock(team);
    team->is_dismissed = true;
    announce(team);
    pthread_mutex_unlock(&team->lock);
    for (int k = 1; k < team->size; k++)
        pthread_join(team->member[k].thread, NULL);
    pthread_cond_destroy(&team->has_news);
}

void team_lead(int size, void (*job)(void *context), void *context) {
    if (size <= 1 || self) {
        job(context);
        return;
    }
    Team team = {.size = size < MOST_MEMBERS ? size : MOST_MEMBERS,
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .has_news = PTHREAD_COND_INITIALIZER};
    self = &team.member[0];
    self->team = &team;
    const bool finished = arena_guard(job, context);
    self = NULL;
    if (team.has_started)
        dismiss_helpers(&team);
    if (!finished)
        arena_abandon();
}

static Round **link_to(Team *team, const Round *round) {
    Round **link = &team->oldest;
    while (*link != round)
        link = &(*link)->newer;
    return link;
}

void team_share(int count, TeamTask *perform, void *context) {
    Team *const team = self && count > 1 ? self->team : NULL;
    if (team && !team->has_started)
        start_helpers(team);
    if (!team || team->size == 1) {
        for (int task = 0; task < count; task++)
            perform(context, task);
        return;
    }
    Round round = {perform, context, watch_present(), self->round, .count = count};
    lock(team);
    *link_to(team, NULL) = &round;
    announce(team);
    while (round.ended < round.count)
        help(team, &round);
    *link_to(team, &round) = round.newer;
    pthread_mutex_unlock(&team->lock);
    if (round.abandoned)
        arena_abandon();
}
