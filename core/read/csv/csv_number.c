#include "read/csv/csv_number.h"

#include "base/ascii.h"

#include <string.h>

enum { GROUP = 3 };

static bool is_exponent(char c) {
    return c == 'e' || c == 'E' || c == 'd' || c == 'D';
}

static bool is_mark(char c) {
    return c == '.' || c == ',';
}

static size_t minus_length(const char *text) {
    if (*text != '\xE2')
        return *text == '-';
    return strncmp(text, "−", 3) == 0 || strncmp(text, "–", 3) == 0 ? 3 : 0;
}

static const char *after_sign(const char *c, const char *end) {
    return c < end ? c + minus_length(c) + (*c == '+') : c;
}

static const char *after_digits(const char *c, const char *end) {
    while (c < end && is_digit(*c))
        c++;
    return c;
}

/* Passes groups of three digits that each have the same sign before them. */
static const char *after_groups(const char *c, const char *end) {
    const char *const sign = c;
    const size_t length = is_mark(*c) || *c == '\'' ? 1 : space_length(c);
    while (length > 0 && (size_t)(end - c) > length && memcmp(c, sign, length) == 0 &&
           after_digits(c + length, end) - (c + length) == GROUP)
        c += length + GROUP;
    return c;
}

static bool scan_bare(Field field, Marks *marks) {
    const char *const end = field.start + field.length;
    const char *const first = after_sign(field.start, end), *const lead = after_digits(first, end);
    const char *c = lead;
    if (c < end && c > first && c - first <= GROUP && *first != '0')
        c = after_groups(c, end);
    if (c > lead && is_mark(*lead)) {
        const bool alone = c == lead + 1 + GROUP;
        if (alone && c == end)
            marks->doubtful = *lead;
        else if (alone && is_exponent(*c))
            c = lead;
        else
            marks->thousands = *lead;
    }
    if (c < end && is_mark(*c) && *c != marks->thousands) {
        marks->decimal = *c;
        c = after_digits(c + 1, end);
    }
    if (c - first == (marks->decimal != 0)) /* no digit */
        return false;
    if (c == end || !is_exponent(*c))
        return c == end;
    c = after_sign(c + 1, end);
    return c < end && after_digits(c, end) == end;
}

/* Nearly every field is such as -12 or 0.5, which needs no closer look. 1.234 is not among them. */
static inline bool is_plain(Field field, bool *has_point) {
    const char *const end = field.start + field.length;
    const char *const first = field.start + (field.length > 0 && *field.start == '-');
    const char *const lead = after_digits(first, end);
    *has_point = lead < end;
    return lead > first && (lead == end || (*lead == '.' && end - lead != 1 + GROUP &&
                                            after_digits(lead + 1, end) == end));
}

bool scan_number(Field field, Marks *marks) {
    *marks = (Marks){0};
    bool has_point;
    if (is_plain(field, &has_point)) {
        marks->decimal = has_point ? '.' : 0;
        marks->dress.sign = *field.start == '-' ? SIGN_MINUS : SIGN_NONE;
        return true;
    }
    const Field bare = undress(field, &marks->dress);
    const Dress dress = marks->dress;
    if (bare.length == 0 || (dress.sign && !is_digit(*bare.start) && !is_mark(*bare.start)))
        return false;
    for (size_t i = 0; is_percentage(dress) && i < bare.length; i++)
        if (is_exponent(bare.start[i]))
            return false;
    /* ($000) is a unit. */
    return !(dress.unit && strncmp(bare.start, "00", 2) == 0) && scan_bare(bare, marks);
}

bool is_number(Field field) {
    Marks marks;
    return scan_number(field, &marks);
}

char *write_literal(char *out, Field number, char decimal) {
    bool has_point;
    if (is_plain(number, &has_point)) {
        memcpy(out, number.start, number.length);
        out[number.length] = '\0';
        return out + number.length + 1;
    }
    Marks marks;
    scan_number(number, &marks);
    if (!marks.doubtful)
        decimal = marks.decimal;
    number = undress(number, &marks.dress);
    if (marks.dress.sign)
        *out++ = '-';
    for (const char *c = number.start; c < number.start + number.length; c++) {
        if (is_digit(*c))
            *out++ = *c;
        else if (*c == decimal)
            *out++ = '.';
        else if (is_exponent(*c))
            *out++ = 'e';
        else if (minus_length(c))
            *out++ = '-';
    }
    return stpcpy(out, is_percentage(marks.dress) ? "e-2" : "") + 1;
}

bool marks_missing_value(Field field) {
    static const char *const words[] = {"", "NA", "NaN", "N/A", "#N/A", "<NA>", "null"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (field.length == strlen(words[i]) &&
            strncasecmp(field.start, words[i], field.length) == 0)
            return true;
    return false;
}
