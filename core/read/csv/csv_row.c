#include "read/csv/csv_row.h"

#include "base/ascii.h"
#include "model/limits.h"

#include <string.h>

size_t space_length(const char *text) {
    if (*text != '\xC2' && *text != '\xE2')
        return *text == ' ';
    static const char *const wide[] = {"\u00A0", "\u2009", "\u202F"};
    for (size_t i = 0; i < sizeof wide / sizeof *wide; i++)
        if (begins_with(text, wide[i]))
            return strlen(wide[i]);
    return 0;
}

static size_t blank_length(const char *text, char separator) {
    return *text == '\t' ? separator != '\t' : space_length(text);
}

static const char *after_blanks(const char *text, char separator) {
    for (size_t length; (length = blank_length(text, separator)) > 0;)
        text += length;
    return text;
}

static bool ends_field(char c, char separator) {
    return c == separator || ends_line(c) || (c == '\t' && separator == SEPARATOR_BLANKS);
}

static bool is_visible_ascii(char c) {
    return c > ' ' && c <= '~';
}

Field trimmed(const char *start, const char *end) {
    if (start < end && is_visible_ascii(*start) && is_visible_ascii(end[-1]))
        return (Field){start, (size_t)(end - start)};
    while (start < end && blank_length(start, 0))
        start += blank_length(start, 0);
    for (size_t back = 1; back <= 3 && back <= (size_t)(end - start); back++)
        if (blank_length(end - back, 0) == back) {
            end -= back;
            back = 0;
        }
    return (Field){start, (size_t)(end - start)};
}

/* NULL if there is none. Two quotes in a row stand for one. */
static const char *closing_quote(const char *opening) {
    const char *quote = strchr(opening + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote;
}

/* A quote that is a whole field is a ditto mark, unless it opens a text. Such a text may begin with
 * the separator or with a new line, but then it neither has both nor ends in a lone quote. */
static bool is_lone_quote(const char *quote, const char *closing, char separator) {
    const char *const next =
        separator == SEPARATOR_BLANKS ? quote + 1 : after_blanks(quote + 1, separator);
    if (!ends_field(*next, separator))
        return false;
    if (!closing)
        return true;
    if (!ends_line(*next))
        return next + strcspn(next, "\r\n") < closing;
    return ends_field(closing[-1], separator) || closing[-1] == ' ' ||
           !ends_field(closing[1], separator);
}

bool is_ditto(Field field) {
    static const char *const marks[] = {"\"", "\"\"", "''", "〃",   "″",
                                        "”",  "“",    "„",  "-\"-", "ditto"};
    if (field.length == 0 || is_digit(*field.start))
        return false;
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (field.length == strlen(marks[i]) &&
            strncasecmp(field.start, marks[i], field.length) == 0)
            return true;
    return false;
}

/* A field with text after its closing quote keeps its quotes, and so is never a number. */
static Field take_field(Cursor *cursor, Row *row) {
    const char *const start = cursor->at;
    const char *const closing = *start == '"' ? closing_quote(start) : NULL;
    const bool quoted = *start == '"' && !is_lone_quote(start, closing, cursor->separator);
    const char *end = quoted && closing ? closing : start;
    while (!ends_field(*end, cursor->separator))
        end++;
    cursor->at = end;
    const Field whole = trimmed(start, end);
    if (!quoted)
        return whole;
    const int line = cursor->line;
    for (const char *c = start; c < end; c++)
        cursor->line += *c == '\n';
    if (closing && whole.start + whole.length == closing + 1)
        return trimmed(start + 1, closing);
    if (!closing || cursor->line > line)
        row->fault = ROW_OPEN_QUOTE;
    return whole;
}

void skip_line(Cursor *cursor) {
    while (!ends_line(*cursor->at))
        cursor->at++;
    const size_t returns = strspn(cursor->at, "\r");
    cursor->at += returns + (cursor->at[returns] == '\n');
    cursor->line++;
}

bool next_row(Cursor *cursor, Row *row) {
    if (!*cursor->at)
        return false;
    const char separator = cursor->separator;
    cursor->at = after_blanks(cursor->at, separator);
    *row = (Row){.fields = row->fields, .line = cursor->line, .start = cursor->at};
    for (;;) {
        const Field field = take_field(cursor, row);
        row->fields[row->count++] = field;
        if (field.length > 0)
            row->filled = row->count;
        if (ends_line(*cursor->at))
            break;
        cursor->at = after_blanks(cursor->at + 1, separator);
        if (separator == SEPARATOR_BLANKS && ends_line(*cursor->at))
            break;
        if (row->count == MOST_DATA_COLUMNS) {
            row->fault = ROW_TOO_WIDE;
            break;
        }
    }
    skip_line(cursor);
    return true;
}

bool begins_with_colour(const char *text) {
    const size_t digits = *text == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if (digits != 6 && digits != 8)
        return false;
    const char next = text[1 + digits];
    const bool is_word = strcspn(text, "0123456789") > digits; /* #decade */
    return next && strchr(is_word ? ",;|\t" : ",;|\t ", next);
}

/* #N/A and #### are a spreadsheet's missing values, and #7 may be a sample's name. */
static bool is_comment(const char *line) {
    if (*line == '#' && begins_with_colour(line))
        return false;
    if (*line == '#' && line[strspn(line, "#")] == ' ')
        return true;
    if (*line == '#' || *line == '%')
        return ends_line(line[1]) || line[1] == ' ' || (line[1] >= 'a' && line[1] <= 'z');
    return (line[0] == '/' && line[1] == '/') || (*line == '`' && strncmp(line, "```", 3) == 0);
}

bool at_comment(const Cursor *cursor) {
    return is_comment(after_blanks(cursor->at, cursor->separator));
}

void skip_comments(Cursor *cursor) {
    while (at_comment(cursor))
        skip_line(cursor);
}

Field field_at(const Row *row, int index) {
    return index < row->count ? row->fields[index] : (Field){"", 0};
}
