#include "cli/print/families.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/print/buffer.h"
#include "model/listed.h"
#include "read/literal.h"
#include "read/names.h"

/* Strands run along the first index, unless another has more than so many steps, and the most. */
enum { MOST_INDICES = 8, WIDEST_MATRIX = 12 };

/* Where the indices stand in a name. Each ends one character before the next begins. */
typedef struct {
    int count; /* 0 for a name that has none */
    const char *starts[MOST_INDICES + 1];
} Subscript;

static Subscript subscript_of(const char *name) {
    const char *next = strrchr(name, '[');
    Subscript subscript = {0};
    while (next && next > name && subscript.count < MOST_INDICES) {
        subscript.starts[subscript.count++] = ++next;
        next += *next == '-';
        const size_t length = literal_length(next);
        next += length;
        subscript.starts[subscript.count] = next + 1;
        if (length > 0 && strcmp(next, "]") == 0)
            return subscript;
        if (length == 0 || *next != ',')
            break;
    }
    return (Subscript){0};
}

static double index_at(Subscript subscript, int d) {
    return d < subscript.count ? strtod(subscript.starts[d], NULL) : NAN;
}

typedef struct {
    Arena *arena;
    const Model *model;
    bool of_variables;
} Source;

static const char *name_of(const Source *source, int k) {
    return listed_name(source->model, source->of_variables, k);
}

static int longest_index(const Source *source, Selection members, int index_count) {
    int longest = 0;
    double most_steps = WIDEST_MATRIX - 1;
    for (int d = 0; d < index_count && index_count > 1; d++) {
        double least = INFINITY, most = -INFINITY;
        for (int i = 0; i < members.count; i++) {
            const double index = index_at(subscript_of(name_of(source, members.numbers[i])), d);
            least = fmin(least, index);
            most = fmax(most, index);
        }
        if (most - least > most_steps) {
            most_steps = most - least;
            longest = d;
        }
    }
    return longest;
}

/* The key's number among the names, to which a copy is added if it is new. */
static int key_number(Names *names, const Buffer *key) {
    const int known = names_find(names, key->bytes, key->length);
    if (known != NO_NAME)
        return known;
    names_add(names, arena_copy_text(names->arena, key->bytes, key->length));
    return names->count - 1;
}

static int by_index(const void *a, const void *b) {
    const double left = ((const Member *)a)->index, right = ((const Member *)b)->index;
    return (left > right) - (left < right);
}

static void find_strands(const Source *source, Family *family) {
    Arena *const arena = source->arena;
    const int index_count = subscript_of(name_of(source, family->members.numbers[0])).count;
    const int along = longest_index(source, family->members, index_count);
    Names names = {.arena = arena};
    Buffer key = {.arena = arena};
    for (int i = 0; i < family->members.count; i++) {
        const int number = family->members.numbers[i];
        const char *const name = name_of(source, number);
        const Subscript subscript = subscript_of(name);
        if (along >= subscript.count)
            continue; /* never, as a family's members have as many indices each */
        key.length = 0;
        put_bytes(&key, name, (size_t)(subscript.starts[along] - name));
        put(&key, ":");
        put(&key, subscript.starts[along + 1] - 1);
        const int s = key_number(&names, &key);
        if (!family->strands || s == family->strand_count)
            APPEND(arena, family->strands, family->strand_count,
                   (Strand){.name = index_count > 1 ? arena_format(arena, "%s", key.bytes)
                                                    : family->name});
        Strand *const strand = &family->strands[s];
        APPEND(arena, strand->members, strand->count, (Member){index_at(subscript, along), number});
    }
    for (int s = 0; s < family->strand_count; s++)
        qsort(family->strands[s].members, (size_t)family->strands[s].count, sizeof(Member),
              by_index);
}

/* Names with the same stem and as many indices. */
typedef struct {
    const char *stem;
    int *numbers;
    int count;
} Kin;

Grouping group_in_families(Arena *arena, const Model *model, bool of_variables) {
    const Source source = {arena, model, of_variables};
    const int count = listed_count(model, of_variables);
    Names keys = {.arena = arena};
    Buffer key = {.arena = arena};
    Kin *kin = NULL;
    int kin_count = 0;
    for (int k = 0; k < count; k++) {
        const char *const name = name_of(&source, k);
        const Subscript subscript = subscript_of(name);
        if (subscript.count == 0)
            continue;
        const size_t stem = (size_t)(subscript.starts[0] - 1 - name);
        key.length = 0;
        put_bytes(&key, name, stem);
        put_bytes(&key, &(char){(char)('0' + subscript.count)}, 1);
        const int f = key_number(&keys, &key);
        if (!kin || f == kin_count)
            APPEND(arena, kin, kin_count, (Kin){.stem = arena_copy_text(arena, name, stem)});
        APPEND(arena, kin[f].numbers, kin[f].count, k);
    }
    Grouping grouping = {0};
    bool *const is_single = NEW(arena, bool, count);
    memset(is_single, true, (size_t)count);
    for (int f = 0; f < kin_count; f++) {
        if (kin[f].count < 2)
            continue;
        Family family = {.name = kin[f].stem, .members = {kin[f].numbers, kin[f].count}};
        find_strands(&source, &family);
        APPEND(arena, grouping.families, grouping.family_count, family);
        for (int i = 0; i < kin[f].count; i++)
            is_single[kin[f].numbers[i]] = false;
    }
    grouping.singles = select_marked(arena, is_single, count);
    return grouping;
}

int strand_member(const Strand *strand, double index) {
    const Member *const member = bsearch(&(Member){.index = index}, strand->members,
                                         (size_t)strand->count, sizeof(Member), by_index);
    return member ? member->number : -1;
}
