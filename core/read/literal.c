#include "read/literal.h"

#include "base/ascii.h"
#include "read/symbols.h"

static size_t count_digits(const char *text) {
    size_t count = 0;
    while (is_digit(text[count]))
        count++;
    return count;
}

size_t sign_length(const char *text) {
    return *text == '+' ? 1 : minus_length(text);
}

static bool is_fortran_mark(char c) {
    return c == 'd' || c == 'D';
}

static size_t exponent_length(const char *text, bool typed) {
    if (text[0] != 'e' && text[0] != 'E' && !(typed && is_fortran_mark(text[0])))
        return 0;
    const size_t prefix = 1 + (typed ? sign_length(text + 1) : text[1] == '+' || text[1] == '-');
    const size_t digits = count_digits(text + prefix);
    return digits ? prefix + digits : 0;
}

static size_t decimal_length(const char *text, bool typed) {
    const size_t whole = count_digits(text);
    const bool point = text[whole] == '.';
    const size_t decimals = point ? count_digits(text + whole + 1) : 0;
    const size_t mantissa = whole + point + decimals;
    return whole + decimals ? mantissa + exponent_length(text + mantissa, typed) : 0;
}

size_t literal_length(const char *text) {
    return decimal_length(text, false);
}

size_t typed_literal_length(const char *text) {
    return decimal_length(text, true);
}

const char *plain_literal(Arena *arena, const char *text, size_t length) {
    const char *const end = text + length;
    char *const plain = NEW(arena, char, length + 1);
    text += length > 0 && *text == '+' && !sign_length(text + 1);
    for (char *out = plain; text < end; out++) {
        const size_t minus = minus_length(text);
        *out = minus ? '-' : is_fortran_mark(*text) ? 'e' : *text;
        text += minus ? minus : 1;
    }
    return plain;
}

char *write_whole(long value, char *end) {
    unsigned long rest = value < 0 ? -(unsigned long)value : (unsigned long)value;
    do {
        *--end = (char)('0' + rest % 10);
    } while ((rest /= 10) > 0);
    if (value < 0)
        *--end = '-';
    return end;
}

NodeId whole_literal(Graph *graph, long value) {
    char room[WHOLE_ROOM], *const end = room + WHOLE_ROOM;
    const char *const first = write_whole(value, end);
    return graph_literal(graph, first, (size_t)(end - first));
}

bool is_json_literal(const char *text, size_t length) {
    const size_t sign = text[0] == '-';
    const char *const digits = text + sign;
    const size_t whole = count_digits(digits);
    if (whole == 0 || (whole > 1 && digits[0] == '0'))
        return false;
    if (digits[whole] == '.' && count_digits(digits + whole + 1) == 0)
        return false;
    return sign + literal_length(digits) == length;
}
