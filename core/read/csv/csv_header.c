#include "read/csv/csv_header.h"

#include "model/limits.h"
#include "read/csv/csv_number.h"

#include <string.h>

enum { TOP_LINES = 500, TOP_BYTES = 256 * 1024 };

/* Of two that serve equally, the first is the less likely to be part of a field. */
static const char separators[] = {'\t', ';', ',', '|', SEPARATOR_BLANKS, SEPARATOR_NONE};

/* A row that may be the header. */
typedef struct {
    Cursor start;
    int width; /* 0 for no candidate */
    int found; /* how many of the wanted names it has */
    bool commented;
    bool numeric;       /* it holds nothing but numbers */
    bool above_numbers; /* the next row has a number under one of those names, if it has any */
    bool fits;          /* the next row is as wide */
} Candidate;

typedef struct {
    Arena *arena;
    const Names *wanted;
    Row row;
    bool *used; /* for each field of the latest candidate, whether it is wanted */
} Search;

static bool is_bracketed(Field field) {
    return field.length > 1 && (*field.start == '(' || *field.start == '[');
}

static bool has_number(const Row *row, const bool *used, int width) {
    for (int i = 0; i < row->count; i++)
        if ((!used || (i < width && used[i])) && is_number(row->fields[i]))
            return true;
    return false;
}

/* Such as `(s), [m]`. A spreadsheet's (1.5) is a negative number, and (null) a missing one. */
static bool holds_units(const Row *row) {
    static const char *const missing[] = {"(null)", "(blank)", "(empty)", "(na)", "(n/a)"};
    for (int i = 0; i < row->filled; i++) {
        const Field field = row->fields[i];
        if (field.length == 0)
            continue;
        if (!is_bracketed(field) || is_number((Field){field.start + 1, field.length - 2}))
            return false;
        for (size_t k = 0; k < sizeof missing / sizeof *missing; k++)
            if (strncasecmp(field.start, missing[k], strlen(missing[k])) == 0)
                return false;
    }
    return true;
}

/* Passes units and empty rows, and the comments above them. `row` is left as the first row that is
 * none of the three, or empty at the end. */
static Cursor body_after(Cursor cursor, Row *row) {
    for (;;) {
        const Cursor before = cursor;
        skip_comments(&cursor);
        row->count = row->filled = 0;
        if (!next_row(&cursor, row) || row->fault || !holds_units(row))
            return before;
    }
}

/* NumPy and gnuplot's users write the header as a comment. Returns whether this one is. */
static bool take_header_row(Cursor *cursor, Row *row) {
    const size_t marks = strspn(cursor->at, "#%/");
    const bool commented = marks > 0 && (*cursor->at != '%' || cursor->at[marks] == ' ');
    cursor->at += commented ? marks : 0;
    row->count = row->filled = 0;
    next_row(cursor, row);
    if (cursor->separator != SEPARATOR_BLANKS)
        return commented;
    int count = 0; /* `Time (s)` is one heading */
    for (int i = 0; i < row->count; i++) {
        const Field field = row->fields[i];
        if (count > 0 && is_bracketed(field))
            row->fields[count - 1].length =
                (size_t)(field.start + field.length - row->fields[count - 1].start);
        else
            row->fields[count++] = field;
    }
    row->count = count;
    row->filled = row->filled ? count : 0;
    return commented;
}

static Headings headings_of(Arena *arena, const Row *row) {
    Headings headings = headings_start(arena);
    for (int i = 0; i < row->count; i++)
        headings_add(&headings, row->fields[i].start, row->fields[i].length);
    return headings;
}

static int mark_wanted(const Search *search) {
    const Arena mark = *search->arena;
    const Headings headings = headings_of(search->arena, &search->row);
    memset(search->used, 0, (size_t)headings.count * sizeof(bool));
    int found = 0;
    for (int k = 0; k < search->wanted->count; k++) {
        const int heading = headings_find(&headings, search->wanted->items[k]).heading;
        if (heading != NO_HEADING)
            search->used[heading] = true;
        found += heading != NO_HEADING;
    }
    arena_rewind(search->arena, mark);
    return found;
}

static bool may_be_header(const Row *row, char separator) {
    if (row->fault || row->filled == 0)
        return false;
    if (separator != SEPARATOR_NONE)
        return row->count > 1;
    return strcspn(row->fields->start, "\t;,|") >= row->fields->length;
}

static Candidate weigh(Search *search, Cursor *cursor) {
    Row *const row = &search->row;
    Candidate candidate = {.start = *cursor};
    candidate.commented = take_header_row(cursor, row);
    if (!may_be_header(row, cursor->separator))
        return candidate;
    candidate.width = row->count;
    candidate.found = mark_wanted(search);
    candidate.numeric = true;
    for (int i = 0; i < row->filled; i++)
        candidate.numeric = candidate.numeric && is_number(row->fields[i]);
    const int filled = row->filled;
    body_after(*cursor, row);
    candidate.above_numbers =
        has_number(row, candidate.found ? search->used : NULL, candidate.width);
    candidate.fits = row->count == candidate.width || row->filled == filled;
    /* Any title has blanks, and may well mention the names. */
    if (cursor->separator == SEPARATOR_BLANKS && !candidate.above_numbers && !candidate.fits)
        candidate.found = 0;
    return candidate;
}

static int rank(Candidate candidate) {
    if (candidate.width == 0)
        return -1;
    return 8 * candidate.found + 4 * candidate.above_numbers + 2 * candidate.fits +
           !candidate.commented;
}

/* Once a row has all the names, no row of numbers is passed over, lest data be lost; and a row as
 * wide is more likely its units than a better header. */
static Candidate best_row(Search *search, Cursor cursor) {
    Candidate best = {0};
    while (*cursor.at && cursor.line <= TOP_LINES) {
        const Candidate next = weigh(search, &cursor);
        const bool complete = best.found == search->wanted->count;
        if (complete && !next.commented && next.found < best.found &&
            (best.above_numbers || next.above_numbers))
            break;
        const bool settled = complete && !best.commented && next.width == best.width;
        if (!settled && rank(next) > rank(best))
            best = next;
    }
    return best;
}

/* The character after `sep=` or `decimal=` at the start of a line, or 0. */
static char declared(const char *top, const char *key) {
    for (Cursor cursor = {top, 1, 0}; *cursor.at && cursor.line <= TOP_LINES; skip_line(&cursor)) {
        const char *const line = cursor.at + strspn(cursor.at, "\"# ");
        if (strncasecmp(line, key, strlen(key)) == 0)
            return line[strlen(key)];
    }
    return 0;
}

bool find_header(Arena *arena, const char *file, const char *text, const Names *wanted,
                 Header *header, Error *error) {
    const char *const top = arena_copy_text(arena, text, strnlen(text, TOP_BYTES));
    Search search = {arena,
                     wanted,
                     {.fields = NEW(arena, Field, MOST_DATA_COLUMNS)},
                     NEW(arena, bool, MOST_DATA_COLUMNS)};
    const char separator = declared(top, "sep="), decimal = declared(top, "decimal=");
    if (decimal && decimal != '.' && decimal != ',')
        return refuse_at(error, file, 0, "decimal= must be followed by a point or a comma");
    if (separator && !strchr("\t;,| :~^!", separator))
        return refuse_at(error, file, 0, "sep= must be followed by a separator, such as ; or ,");
    Candidate best = separator ? best_row(&search, (Cursor){top, 1, separator}) : (Candidate){0};
    for (size_t i = 0; i < sizeof separators; i++) {
        const Candidate other = best_row(&search, (Cursor){top, 1, separators[i]});
        if (rank(other) > rank(best) && (!separator || separators[i] == SEPARATOR_NONE))
            best = other;
    }
    if (best.width == 0 || best.numeric)
        return refuse_at(error, file, 0,
                         text[strspn(text, " \t\r\n")]
                             ? "no header is found: a row of names, such as \"%.80s\", must stand "
                               "above the numbers"
                             : "the file is empty, but should have the column \"%.80s\"",
                         wanted->items[0]);
    Cursor cursor = {text + (best.start.at - top), best.start.line, best.start.separator};
    take_header_row(&cursor, &search.row);
    *header = (Header){file, headings_of(arena, &search.row), best.start.line, cursor, decimal};
    header->body = body_after(cursor, &search.row);
    return true;
}
