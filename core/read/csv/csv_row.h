/* Cuts a text into rows and fields. */
#ifndef KKT_READ_CSV_ROW_H
#define KKT_READ_CSV_ROW_H

#include <stdbool.h>
#include <stddef.h>

/* Besides a character: any run of blanks, or nothing, for a table of one column. */
enum { SEPARATOR_BLANKS = ' ', SEPARATOR_NONE = '\n' };

/* Without its quotes, and without blanks at either end. */
typedef struct {
    const char *start;
    size_t length;
} Field;

typedef struct {
    const char *at;
    int line;
    char separator;
} Cursor;

typedef enum { ROW_SOUND, ROW_OPEN_QUOTE, ROW_TOO_WIDE } RowFault;

typedef struct {
    Field *fields; /* the caller's, with room for MOST_DATA_COLUMNS */
    int count;
    int filled; /* the count without the empty fields at the end */
    int line;
    const char *start; /* after any blanks */
    RowFault fault;
} Row;

/* The length of the space, of any width, that begins the text; or 0. */
size_t space_length(const char *text);

Field trimmed(const char *start, const char *end);

/* Whether the text begins with a colour such as #ff8000. */
bool begins_with_colour(const char *text);

/* Whether the field says "as above". */
bool is_ditto(Field field);

/* False at the end of the text. */
bool next_row(Cursor *cursor, Row *row);

bool at_comment(const Cursor *cursor);

/* Passes comments, whatever quotes they hold, and the fences of a pasted block. */
void skip_comments(Cursor *cursor);

void skip_line(Cursor *cursor);

/* An empty one beyond the row's end. */
Field field_at(const Row *row, int index);

#endif
