#include "read/csv/csv_summary.h"

#include "base/decimal.h"
#include "read/csv/csv_label.h"
#include "read/csv/csv_number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ROUNDING 1e-11

typedef struct {
    double value;
    int decimals;
} Entry;

/* Of one column. `cross` adds up its products with the first. */
typedef struct {
    double sum, squares, cross, least, most;
    int decimals;
} Moments;

typedef struct {
    Moments *columns;
    int count;
} Group;

typedef struct {
    Entry *entries;
    int line;
    Label label;
    bool stands_out; /* it lacks a name or a number that every row above has */
    bool after_break;
} Candidate;

typedef enum { LIKE_DATA, MAY_BE_SUMMARY, LIKE_SUMMARY } Likeness;
typedef enum { SUM = 1, MEAN = 2, OTHER_STATISTIC = 4 } Statistic;

struct Summaries {
    int width;
    const FileNotes *notes;
    Error *error;
    Group all, block, below_first; /* without the latest row; a block begins at a break */
    Candidate first, latest;
    int fewest_fields, fewest_numbers;
    const char *previous_word;
    bool first_word_recurs;
    int doubtful_line;
    Openings openings;
};

Summaries *summaries_start(Arena *arena, int width, const FileNotes *notes, Error *error) {
    Summaries *const self = NEW(arena, Summaries, 1);
    *self = (Summaries){.width = width,
                        .notes = notes,
                        .error = error,
                        .all.columns = NEW(arena, Moments, width),
                        .block.columns = NEW(arena, Moments, width),
                        .below_first.columns = NEW(arena, Moments, width),
                        .first.entries = NEW(arena, Entry, width),
                        .latest.entries = NEW(arena, Entry, width)};
    find_openings(&self->openings);
    return self;
}

static Entry entry_of(const char *literal) {
    Entry entry = {decimal_nearest(literal), 0};
    const char *c = literal;
    for (bool past_point = false; *c && *c != 'e'; c++) {
        entry.decimals += past_point;
        past_point |= *c == '.';
    }
    if (*c && strlen(c) <= sizeof "e-999")
        entry.decimals -= (int)strtol(c + 1, NULL, 10);
    return entry;
}

static void group_add(Group *group, const Entry *entries, int width) {
    for (int k = 0; k < width; k++) {
        Moments *const column = &group->columns[k];
        const double value = entries[k].value;
        if (group->count == 0)
            *column = (Moments){.least = value, .most = value};
        column->sum += value;
        column->squares += value * value;
        column->cross += value * entries->value;
        column->least = value < column->least ? value : column->least;
        column->most = value > column->most ? value : column->most;
        if (entries[k].decimals > column->decimals)
            column->decimals = entries[k].decimals;
    }
    group->count++;
}

static bool rounds_to(double exact, Entry entry) {
    const double last_place = entry.decimals > 0 ? pow(10, -entry.decimals) : 0;
    return fabs(exact - entry.value) <= last_place / 2 + ROUNDING * fabs(exact);
}

/* The set of statistics of the column that the entry equals. */
static int statistics_matched(const Moments *column, int count, Entry entry) {
    const double mean = column->sum / count, spread = fmax(0, column->squares - column->sum * mean);
    const double others[] = {count,
                             column->most - column->least,
                             column->least,
                             column->most,
                             spread / (count - 1),
                             sqrt(spread / (count - 1)),
                             sqrt(spread / count),
                             sqrt(spread / (count - 1) / count)};
    int matched = SUM * rounds_to(column->sum, entry) | MEAN * rounds_to(mean, entry);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        matched |= OTHER_STATISTIC * rounds_to(others[i], entry);
    return matched;
}

/* A sum worth the name is well beyond each of its terms. */
static bool dwarfs(const Moments *column, double value) {
    return fabs(value) > 1.5 * fabs(column->least) && fabs(value) > 1.5 * fabs(column->most);
}

/* If so, one coincidence brings about all the others. */
static bool are_proportional(const Group *group, int width) {
    for (int k = 1; k < width; k++) {
        const Moments column = group->columns[k];
        if (column.cross * column.cross < (1 - ROUNDING) * column.squares * group->columns->squares)
            return false;
    }
    return true;
}

typedef struct {
    int in_all;        /* the statistics that every column matches */
    bool each_typical; /* every column matches its sum or its mean */
    bool each_matched, varies, dwarfs, has_decimals, has_more_decimals;
} Evidence;

static Evidence gather(const Group *group, const Entry *entries, int width) {
    Evidence found = {SUM | MEAN, .each_typical = true, .each_matched = true, .dwarfs = true};
    for (int k = 0; k < width; k++) {
        const Moments *const column = &group->columns[k];
        const int matched = statistics_matched(column, group->count, entries[k]);
        found.in_all &= matched;
        found.each_typical &= (matched & (SUM | MEAN)) != 0;
        found.each_matched &= matched != 0;
        found.varies |= column->least < column->most;
        found.dwarfs &= dwarfs(column, entries[k].value);
        found.has_decimals |= entries[k].value != floor(entries[k].value);
        found.has_more_decimals |= column->decimals > 0 && entries[k].decimals > column->decimals;
    }
    return found;
}

static bool is_beyond_chance(const Group *group, int width, Evidence found, bool is_last) {
    if (found.in_all & SUM && found.dwarfs)
        return are_proportional(group, width) ? is_last && group->count >= 5 && found.has_decimals
                                              : group->count >= (found.has_decimals ? 3 : 4);
    return is_last && found.in_all & MEAN && found.has_more_decimals && group->count >= 4 &&
           !are_proportional(group, width);
}

static Likeness compare(const Group *group, const Candidate *row, int width, bool is_last) {
    const bool is_marked = row->stands_out || (is_last && row->after_break);
    if (group->count < 2 ||
        !(is_marked || is_last || row->label.word || dwarfs(group->columns, row->entries->value)))
        return LIKE_DATA;
    const Evidence found = gather(group, row->entries, width);
    if (row->label.word && (found.in_all & SUM || (found.varies && found.each_typical) ||
                            (is_last && row->label.is_whole && found.varies && found.each_matched)))
        return LIKE_SUMMARY;
    if (!found.varies || !found.each_typical)
        return LIKE_DATA;
    if (is_beyond_chance(group, width, found, is_last) ||
        (row->stands_out && (group->count > 2 || found.has_decimals)))
        return LIKE_SUMMARY;
    return is_marked || (is_last && found.in_all && group->count > 2) ? MAY_BE_SUMMARY : LIKE_DATA;
}

static bool refuse_row(const Summaries *self, const Candidate *row) {
    if (row->label.word)
        return refuse_at(self->error, self->notes->file, row->line,
                         "a row labelled \"%s\" looks like a summary of the others: begin it with "
                         "\"# \" to leave it out, or change the label",
                         row->label.word);
    return refuse_at(self->error, self->notes->file, row->line,
                     "this row holds the totals or means of rows above it: begin it with \"# \" to "
                     "leave it out, or move it to the top if it is a measurement");
}

/* Where the first row has such a label too, those words are the names of cases. */
static bool judge_latest(Summaries *self, bool is_last) {
    const Candidate *const row = &self->latest;
    const Label top = self->first.label;
    const bool is_named = row->label.word && !(top.is_whole && top.field == row->label.field);
    const Likeness of_all = compare(&self->all, row, self->width, is_last);
    const Likeness of_block = self->block.count < self->all.count
                                  ? compare(&self->block, row, self->width, is_last)
                                  : LIKE_DATA;
    if ((is_named && row->label.is_sure) || of_all == LIKE_SUMMARY || of_block == LIKE_SUMMARY)
        return refuse_row(self, row);
    if (of_all || of_block || (is_named && is_last))
        self->doubtful_line = row->line;
    if (self->all.count > 0)
        group_add(&self->below_first, row->entries, self->width);
    if (row->after_break)
        self->block.count = 0;
    group_add(&self->block, row->entries, self->width);
    group_add(&self->all, row->entries, self->width);
    return true;
}

static bool stands_out(Summaries *self, const Row *row) {
    int fields = 0, numbers = 0;
    for (int i = 0; i < row->filled; i++) {
        fields += row->fields[i].length > 0;
        numbers += row->filled == self->width || is_number(row->fields[i]);
    }
    const bool lacks = fields < self->fewest_fields || numbers < self->fewest_numbers;
    if (!self->first.line || fields < self->fewest_fields)
        self->fewest_fields = fields;
    if (!self->first.line || numbers < self->fewest_numbers)
        self->fewest_numbers = numbers;
    return lacks;
}

/* A word that the first or the previous row has too is a unit or a kind: min, total nitrogen. */
static Label rare_label(Summaries *self, const Row *row) {
    const Label label =
        row->filled > self->width ? summary_label(&self->openings, row) : (Label){0};
    const Label top = self->first.label;
    const bool as_first = label.word && label.word == top.word && label.is_sure == top.is_sure;
    const bool as_previous = label.word == self->previous_word && !label.is_sure;
    self->first_word_recurs |= as_first;
    self->previous_word = label.word;
    return as_first || as_previous ? (Label){0} : label;
}

bool summaries_add(Summaries *self, const Row *row, const char *const *literals, bool after_break) {
    if (self->latest.line && !judge_latest(self, false))
        return false;
    Entry *const entries = self->latest.entries;
    for (int k = 0; k < self->width; k++)
        entries[k] = entry_of(literals[k]);
    const Label label = rare_label(self, row);
    self->latest = (Candidate){entries, row->line, label, stands_out(self, row), after_break};
    if (!self->first.line) {
        self->first.line = row->line;
        self->first.label = label;
        memcpy(self->first.entries, entries, (size_t)self->width * sizeof *entries);
    }
    return true;
}

bool summaries_finish(Summaries *self) {
    if (!judge_latest(self, true))
        return false;
    if (self->first.label.word && !self->first_word_recurs &&
        compare(&self->below_first, &self->first, self->width, false) == LIKE_SUMMARY)
        return refuse_row(self, &self->first);
    if (self->doubtful_line)
        note_line(self->notes, self->doubtful_line,
                  "this row is taken as data, but may sum up the others; if it does, begin it "
                  "with \"# \"");
    return true;
}
