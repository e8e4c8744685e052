/* The threads of one solve. They start when work is first shared, so a small problem has none.
 *
 * A result must not depend on who does which task, nor on how many members there are. So work is
 * cut into tasks by its size alone, and no two tasks of one share write to the same place. */
#ifndef KKT_BASE_TEAM_H
#define KKT_BASE_TEAM_H

enum { MOST_MEMBERS = 8 };

/* Runs a job with up to `size` threads, this one among them, and ends the others before it returns
 * or is abandoned. If some cannot be started, the rest do their work. */
void team_lead(int size, void (*job)(void *context), void *context);

typedef void TeamTask(void *context, int task);

/* Performs the tasks from 0 to below `count`, begun in that order, and returns when all are done.
 * Outside a team this thread does them all. A task may share work in turn; while it waits, its
 * thread takes only tasks that stem from that work.
 *
 * Tasks are under the caller's watch. If one is abandoned, so is the caller, once the others have
 * stopped. */
void team_share(int count, TeamTask *perform, void *context);

/* This thread's number, by which a task finds its workspace. The leader has 0. */
int team_member(void);

/* No member's number is as high, now or later. It is at most MOST_MEMBERS. */
int team_size(void);

#endif
