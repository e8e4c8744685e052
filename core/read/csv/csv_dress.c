#include "read/csv/csv_dress.h"

#include "base/ascii.h"

#include <string.h>

enum { PERCENT, LAST_WITH_COMMAS = 6 };

static const char *const units[] = {"%",   "US$", "$",   "£",   "¥",  "￥",  "₹",
                                    "R$",  "€",   "₩",   "₽", "₺",  "USD", "EUR",
                                    "GBP", "CHF", "JPY", "kr",  "zł", "Kč"};

static bool take_prefix(Field *field, const char *text) {
    const size_t length = strlen(text);
    if (field->length < length || memcmp(field->start, text, length) != 0)
        return false;
    *field = trimmed(field->start + length, field->start + field->length);
    return true;
}

static bool take_suffix(Field *field, const char *text) {
    const size_t length = strlen(text);
    if (field->length < length || memcmp(field->start + field->length - length, text, length) != 0)
        return false;
    *field = trimmed(field->start, field->start + field->length - length);
    return true;
}

static Sign take_sign(Field *field) {
    Field inner = *field;
    if (take_prefix(&inner, "(") && take_suffix(&inner, ")")) {
        *field = inner;
        return SIGN_BRACKETS;
    }
    if (take_prefix(field, "-") || take_prefix(field, "−") || take_prefix(field, "–"))
        return SIGN_MINUS;
    return take_suffix(field, "-") ? SIGN_TRAILING : SIGN_NONE;
}

static const char *take_unit(Field *field) {
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (*field->start == *units[i] && take_prefix(field, units[i]))
            return units[i];
    if (field->length == 0 || is_digit(field->start[field->length - 1]))
        return NULL;
    const char *longest = NULL; /* R$ ends as $ does */
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        Field rest = *field;
        if (take_suffix(&rest, units[i]) && (!longest || strlen(units[i]) > strlen(longest)))
            longest = units[i];
    }
    return longest && take_suffix(field, longest) ? longest : NULL;
}

static bool is_bare(Field field) {
    return field.length == 0 || (is_digit(*field.start) && is_digit(field.start[field.length - 1]));
}

Field undress(Field field, Dress *dress) {
    *dress = (Dress){0};
    if (is_bare(field))
        return field;
    dress->sign = take_sign(&field);
    if (is_bare(field))
        return field;
    /* Before a number, % begins a comment. */
    dress->unit = *field.start == '%' ? NULL : take_unit(&field);
    if (dress->unit && !dress->sign)
        dress->sign = take_sign(&field);
    return field;
}

bool is_percentage(Dress dress) {
    return dress.unit == units[PERCENT];
}

bool groups_by_commas(Dress dress) {
    for (int i = PERCENT + 1; i <= LAST_WITH_COMMAS; i++)
        if (dress.unit == units[i])
            return true;
    return false;
}
