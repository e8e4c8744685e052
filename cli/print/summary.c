#include "cli/print/summary.h"

#include "cli/print/buffer.h"

enum { MOST_ROWS_IN_FULL = 1000, ROWS_AT_AN_END = 5, NOTABLE_ROWS = 10, RANGE_DIGITS = 6 };

bool is_summarised(const Model *model) {
    return model->variable_count + model->constraint_count > MOST_ROWS_IN_FULL;
}

Selection select_all(Arena *arena, int count) {
    int *const numbers = NEW(arena, int, count);
    for (int i = 0; i < count; i++)
        numbers[i] = i;
    return (Selection){numbers, count};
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

Selection select_rows(Arena *arena, const Quantity *items, int count) {
    enum { MOST_SELECTED = 2 * ROWS_AT_AN_END + NOTABLE_ROWS };
    if (count <= MOST_SELECTED)
        return select_all(arena, count);
    int ranking[NOTABLE_ROWS + 1], ranked = 0;
    for (int i = 0; i < count; i++)
        if (items[i].standing != STANDING_INSIDE)
            ranked = rank(ranking, ranked, items, i);
    bool *const is_notable = NEW(arena, bool, count);
    for (int k = 0; k < ranked; k++)
        is_notable[ranking[k]] = true;
    int *const numbers = NEW(arena, int, MOST_SELECTED), selected = 0;
    for (int i = 0; i < count; i++)
        if (is_notable[i] || i < ROWS_AT_AN_END || i >= count - ROWS_AT_AN_END)
            numbers[selected++] = i;
    return (Selection){numbers, selected};
}

const char *summary_text(Arena *arena, const Quantity *items, int count) {
    static const char *const phrases[] = {[STANDING_AT_LOWER] = "at a lower limit",
                                          [STANDING_AT_UPPER] = "at an upper limit",
                                          [STANDING_FIXED] = "at equal limits",
                                          [STANDING_VIOLATED] = "VIOLATED"};
    int tally[STANDING_VIOLATED + 1] = {0};
    double least = items[0].value.nearest, most = least;
    for (int i = 0; i < count; i++) {
        tally[items[i].standing]++;
        least = fmin(least, items[i].value.nearest);
        most = fmax(most, items[i].value.nearest);
    }
    Buffer text = {.arena = arena};
    put_format(&text, "%d, with values from %s to %s", count,
               value_text(arena, (Value){.nearest = least}, RANGE_DIGITS),
               value_text(arena, (Value){.nearest = most}, RANGE_DIGITS));
    for (Standing standing = STANDING_AT_LOWER; standing <= STANDING_VIOLATED; standing++)
        if (tally[standing] > 0)
            put_format(&text, "; %d %s", tally[standing], phrases[standing]);
    return text.bytes;
}
