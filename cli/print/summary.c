#include "cli/print/summary.h"

#include <string.h>

#include "cli/print/buffer.h"

enum { NOTABLE_ROWS = 10, RANGE_DIGITS = 6, NOISE_DIGITS = 12 };

Selection select_all(Arena *arena, int count) {
    int *const numbers = NEW(arena, int, count);
    for (int i = 0; i < count; i++)
        numbers[i] = i;
    return (Selection){numbers, count};
}

Selection select_marked(Arena *arena, const bool *marks, int count) {
    int *numbers = NULL, selected = 0;
    for (int i = 0; i < count; i++)
        if (marks[i])
            APPEND(arena, numbers, selected, i);
    return (Selection){numbers, selected};
}

void mark_all(bool *marks, Selection among) {
    for (int i = 0; i < among.count; i++)
        marks[among.numbers[i]] = true;
}

void mark_ends(bool *marks, Selection among) {
    for (int i = 0; i < ROWS_AT_AN_END && i < among.count; i++)
        marks[among.numbers[i]] = marks[among.numbers[among.count - 1 - i]] = true;
}

static double violation(const Quantity *item) {
    const double value = item->value.nearest;
    return item->standing == STANDING_VIOLATED
               ? fmax(item->lower.nearest - value, value - item->upper.nearest)
               : 0;
}

static bool is_more_notable(const Quantity *a, const Quantity *b) {
    if (violation(a) != violation(b))
        return violation(a) > violation(b);
    return fabs(a->multiplier.nearest) > fabs(b->multiplier.nearest);
}

/* Keeps `ranking` in falling order, and drops its last if it is full. Returns its new length. */
static int rank(int *ranking, int length, const Quantity *items, int i) {
    int place = length;
    for (; place > 0 && is_more_notable(&items[i], &items[ranking[place - 1]]); place--)
        ranking[place] = ranking[place - 1];
    ranking[place] = i;
    return length + (length < NOTABLE_ROWS);
}

void mark_notable(bool *marks, Selection among, const Quantity *items) {
    int ranking[NOTABLE_ROWS + 1], ranked = 0;
    for (int i = 0; i < among.count; i++)
        if (items[among.numbers[i]].standing != STANDING_INSIDE)
            ranked = rank(ranking, ranked, items, among.numbers[i]);
    for (int k = 0; k < ranked; k++)
        marks[ranking[k]] = true;
}

/* What is only rounding beside `size` shows as 0, as it does in the tables. */
static const char *end_text(Arena *arena, Value value, Value size) {
    const bool is_noise = strcmp(value_text_beside(arena, value, NOISE_DIGITS, size), "0") == 0;
    return is_noise ? "0" : value_text(arena, value, RANGE_DIGITS);
}

static const char *value_end_text(Arena *arena, const Quantity *item) {
    return end_text(arena, item->value,
                    item->standing == STANDING_VIOLATED ? item->value : item->size);
}

static const char *value_range_text(Arena *arena, Selection among, const Quantity *items) {
    const Quantity *least = &items[among.numbers[0]], *most = least;
    for (int i = 0; i < among.count; i++) {
        const Quantity *const item = &items[among.numbers[i]];
        if (item->value.nearest < least->value.nearest || isnan(least->value.nearest))
            least = item;
        if (item->value.nearest > most->value.nearest || isnan(most->value.nearest))
            most = item;
    }
    return arena_format(arena, "from %s to %s", value_end_text(arena, least),
                        value_end_text(arena, most));
}

const char *multiplier_range_text(Arena *arena, Selection among, const Quantity *items) {
    Value least = {.nearest = NAN}, most = least;
    for (int i = 0; i < among.count; i++) {
        least.nearest = fmin(least.nearest, items[among.numbers[i]].multiplier.nearest);
        most.nearest = fmax(most.nearest, items[among.numbers[i]].multiplier.nearest);
    }
    return arena_format(arena, "from %s to %s", end_text(arena, least, most),
                        end_text(arena, most, least));
}

const char *summary_text(Arena *arena, Selection among, const Quantity *items) {
    static const char *const phrases[] = {[STANDING_AT_LOWER] = "at a lower limit",
                                          [STANDING_AT_UPPER] = "at an upper limit",
                                          [STANDING_FIXED] = "at equal limits",
                                          [STANDING_VIOLATED] = "VIOLATED"};
    int tally[STANDING_VIOLATED + 1] = {0};
    for (int i = 0; i < among.count; i++)
        tally[items[among.numbers[i]].standing]++;
    Buffer text = {.arena = arena};
    put_format(&text, "%d, with values %s", among.count, value_range_text(arena, among, items));
    for (Standing standing = STANDING_AT_LOWER; standing <= STANDING_VIOLATED; standing++)
        if (tally[standing] > 0)
            put_format(&text, "; %d %s", tally[standing], phrases[standing]);
    return text.bytes;
}
