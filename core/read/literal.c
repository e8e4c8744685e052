#include "read/literal.h"

static size_t count_digits(const char *text) {
    size_t count = 0;
    while (text[count] >= '0' && text[count] <= '9')
        count++;
    return count;
}

static size_t exponent_length(const char *text) {
    if (text[0] != 'e' && text[0] != 'E')
        return 0;
    const size_t prefix = text[1] == '+' || text[1] == '-' ? 2 : 1;
    const size_t digits = count_digits(text + prefix);
    return digits ? prefix + digits : 0;
}

size_t literal_length(const char *text) {
    const size_t whole = count_digits(text);
    const bool point = text[whole] == '.';
    const size_t decimals = point ? count_digits(text + whole + 1) : 0;
    const size_t mantissa = whole + point + decimals;
    return whole + decimals ? mantissa + exponent_length(text + mantissa) : 0;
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
