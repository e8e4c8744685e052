/* A recurrence such as s[i] = s[i-1] + x[i] may be a million members deep, which no call stack
 * holds. A member that is reached too deep is therefore put off: the expansion unwinds to the
 * outermost member, takes up that one first, and tries again. */
#include "read/expand/member.h"

#include "base/hash.h"
#include "read/expand/decide.h"
#include "read/expand/expand.h"
#include "read/expand/lookup.h"
#include "read/expand/walk.h"
#include "read/parse/clause.h"

#include <string.h>

enum {
    NEIGHBOURS = 8, /* so many members in a row share a line of the cache */
    DEPTH_TO_PUT_OFF = 500
};

static int rank_of(const Rule *rule) {
    return rule->cases[0].key->count;
}

static uint64_t hash_subscripts(const int *subscripts, int rank) {
    uint64_t hash = 0;
    for (int k = 0; k < rank; k++)
        hash = hash_word(hash, k < rank - 1 ? subscripts[k] : subscripts[k] / NEIGHBOURS);
    return hash * NEIGHBOURS + (unsigned)subscripts[rank - 1] % NEIGHBOURS;
}

typedef struct {
    const Rule *rule;
    const int *subscripts;
} Sought;

static bool is_sought(const void *key, int item) {
    const Sought *const sought = key;
    return memcmp(sought->rule->members[item]->subscripts, sought->subscripts,
                  (size_t)rank_of(sought->rule) * sizeof(int)) == 0;
}

Member *find_member(Expander *expander, const Syntax *reference) {
    Rule *const rule = expander->scope->symbols[reference->number].rule;
    int subscripts[MOST_SUBSCRIPTS], count;
    if (!find_subscripts(expander, reference, subscripts, &count))
        return NULL;
    if (count != rank_of(rule)) {
        refuse_rank(expander, reference, rank_of(rule), count);
        return NULL;
    }
    int *const slot =
        table_claim(expander->scratch, &rule->table, hash_subscripts(subscripts, count), is_sought,
                    &(Sought){rule, subscripts});
    if (*slot == NO_ITEM) {
        const size_t size = (size_t)count * sizeof(int);
        Member *const member = arena_take(expander->scratch, 1, sizeof(Member) + size);
        member->symbol = reference->number;
        memcpy(member->subscripts, subscripts, size);
        *slot = rule->member_count;
        APPEND(expander->scratch, rule->members, rule->member_count, member);
    }
    return rule->members[*slot];
}

static bool course_has(Expander *expander, const Loop *loop, int value, bool *has) {
    Course course;
    if (!find_course(expander, loop, &course))
        return false;
    *has = !course.list && range_position(course.range, value) != NOT_IN_RANGE;
    for (int k = 0; course.list && k < course.list->count && !*has; k++) {
        int item;
        if (!decide_whole_item(expander, &course.list->items[k], loop->first, &item))
            return false;
        *has = item == value;
    }
    return true;
}

/* Gives the key's indices the member's values, and tells whether the key covers it. */
static bool match_key(Expander *expander, const Clause *key, const Member *member, bool *covers) {
    expander->frame.bound = 0;
    *covers = true;
    for (int k = 0; k < key->count && *covers; k++) {
        const Loop *const loop = &key->loops[k];
        const Course only = {.range = {member->subscripts[k], 1, 1}};
        int value;
        if (!take_position(expander, loop, only, 0, &value) ||
            (loop->first && !course_has(expander, loop, value, covers)))
            return false;
    }
    return true;
}

static const char *name_of(const Expander *expander, const Member *member) {
    const Scope *const scope = expander->scope;
    return member_name(expander->scratch, scope->names.items[member->symbol], member->subscripts,
                       rank_of(scope->symbols[member->symbol].rule));
}

/* The cases are in the order in which they win. */
const Syntax *enter_member(Expander *expander, const Member *member) {
    const Rule *const rule = expander->scope->symbols[member->symbol].rule;
    for (const Case *option = rule->cases; option < rule->cases + rule->case_count; option++) {
        bool covers;
        if (!match_key(expander, option->key, member, &covers))
            return NULL;
        if (covers)
            return option->body;
    }
    const Clause *const widest = rule->cases[rule->case_count - 1].key;
    expander->frame.bound = 0;
    expander_refuse(expander, widest->formula, widest->loops[0].place, "no key defines %s",
                    name_of(expander, member));
    return NULL;
}

static NodeId define(Expander *expander, Member *member) {
    const Frame outer = expander->frame;
    const int chain = expander->chain;
    const bool was_counted = expander->is_counted;
    const Syntax *const body = enter_member(expander, member);
    NodeId node = NO_NODE;
    if (body && expander_spend(expander, body->formula, body->place, 1)) {
        expander->chain = member->chain;
        expander->is_counted = member->memo.is_counted;
        expander->target.open_members++;
        node = expand_once(expander, body, &member->memo);
        expander->target.open_members--;
    }
    expander->frame = outer;
    expander->chain = chain;
    expander->is_counted = was_counted;
    return node;
}

typedef struct Waiting {
    Member *member;
    struct Waiting *user;
} Waiting;

static NodeId define_outermost(Expander *expander, Member *member) {
    Waiting first = {member, NULL};
    expander->target.member_depth = expander->depth;
    for (Waiting *next = &first;;) {
        const NodeId node = define(expander, next->member);
        if (expander->put_off) {
            Waiting *const needed = NEW(expander->scratch, Waiting, 1);
            *needed = (Waiting){expander->put_off, next};
            next->member->memo.is_open = true;
            expander->put_off = NULL;
            next = needed;
        } else if (node == NO_NODE || !next->user) {
            return node;
        } else {
            next = next->user;
        }
    }
}

static bool check_recurrence(const Expander *expander, const Syntax *reference,
                             const Member *member) {
    if (member->memo.is_open)
        return REFUSE_AT(expander, reference, "%s depends on itself", name_of(expander, member));
    return member->chain <= LONGEST_RECURRENCE ||
           REFUSE_AT(expander, reference,
                     "this recurrence is over %d members long; it may lack a first member, with a "
                     "key such as \"%s[0]\"",
                     LONGEST_RECURRENCE, reference_name(expander, reference));
}

NodeId expand_member(Expander *expander, const Syntax *reference) {
    Member *const member = find_member(expander, reference);
    if (!member || memo_node(expander, &member->memo) != NO_NODE)
        return member ? memo_node(expander, &member->memo) : NO_NODE;
    member->chain = expander->chain + 1;
    if (!check_recurrence(expander, reference, member))
        return NO_NODE;
    if (expander->target.open_members == 0) {
        const NodeId node = define_outermost(expander, member);
        if (node == NO_NODE && expander->chain == 0)
            expander_add_use(expander, reference);
        return node;
    }
    if (expander->depth - expander->target.member_depth < DEPTH_TO_PUT_OFF)
        return define(expander, member);
    expander->put_off = member;
    return NO_NODE;
}
