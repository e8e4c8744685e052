#include "read/nl/scanner.h"

#include "base/ascii.h"
#include "base/hash.h"
#include "base/value.h"
#include "read/literal.h"

#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_SHOWN = 40 };

bool scan_start(Scanner *in, Arena *scratch, const char *file, Bytes bytes, Error *error) {
    const bool binary = begins_as_nl(bytes) && bytes.data[0] == 'b';
    const char *const start = !binary ? decode_text(scratch, file, bytes, error)
                              : bytes.terminated
                                  ? bytes.data
                                  : arena_copy_text(scratch, bytes.data, bytes.length);
    if (!start)
        return false;
    *in = (Scanner){scratch,  file,  error,
                    start,    start, start + (binary ? bytes.length : strlen(start)),
                    .line = 1};
    return true;
}

bool scan_refuse(Scanner *in, const char *format, ...) {
    if (in->failed)
        return false;
    in->failed = true;
    va_list arguments;
    va_start(arguments, format);
    const char *const cause = arena_vformat(in->scratch, format, arguments);
    va_end(arguments);
    if (in->encoding == NL_TEXT)
        return refuse_at(in->error, in->file, in->line, "%s", cause);
    return refuse_at(in->error, in->file, 0, "at byte %td: %s", in->at - in->start, cause);
}

static bool refuse_end(Scanner *in) {
    return scan_refuse(in, "the file is cut short");
}

static bool ends_word(char c) {
    return c == '\n' || c == ' ' || c == '\t' || c == '\r' || c == '#' || c == '\0';
}

static void skip_blanks(Scanner *in) {
    while (*in->at == ' ' || *in->at == '\t')
        in->at++;
}

static size_t word_length(Scanner *in) {
    skip_blanks(in);
    size_t length = 0;
    while (!ends_word(in->at[length]))
        length++;
    return length;
}

static bool refuse_word(Scanner *in, const char *wanted) {
    const size_t length = word_length(in);
    if (in->at + length == in->end)
        return refuse_end(in);
    int shown = 0;
    while (shown < LONGEST_SHOWN && (size_t)shown < length && in->at[shown] > ' ' &&
           in->at[shown] <= '~')
        shown++;
    return shown ? scan_refuse(in, "expected %s, not \"%.*s\"", wanted, shown, in->at)
                 : scan_refuse(in, "expected %s", wanted);
}

bool scan_has_item(Scanner *in) {
    if (in->failed)
        return false;
    skip_blanks(in);
    return !ends_word(*in->at);
}

bool scan_skip_line(Scanner *in) {
    if (*in->at != '\n')
        in->at += strcspn(in->at, "\r\n");
    if (!*in->at)
        return refuse_end(in);
    in->at += in->at[0] == '\r' && in->at[1] == '\n' ? 2 : 1;
    in->line++;
    return !in->failed;
}

bool scan_end(Scanner *in) {
    if (in->failed || in->encoding != NL_TEXT)
        return !in->failed;
    if (*in->at == '\n')
        return scan_skip_line(in);
    return scan_has_item(in) ? refuse_word(in, "the end of the line") : scan_skip_line(in);
}

bool scan_has_record(Scanner *in) {
    while (in->encoding == NL_TEXT && !in->failed && !scan_has_item(in) && in->at < in->end)
        scan_skip_line(in);
    return !in->failed && in->at < in->end;
}

static uint64_t take_bytes(Scanner *in, int count) {
    if (in->end - in->at < count)
        refuse_end(in);
    if (in->failed)
        return 0;
    uint64_t bits = 0;
    for (int k = 0; k < count; k++)
        bits =
            bits << CHAR_BIT | (uint8_t)in->at[in->encoding == NL_BIG_ENDIAN ? k : count - 1 - k];
    in->at += count;
    return bits;
}

char scan_key(Scanner *in) {
    if (scan_has_record(in))
        return *in->at++;
    refuse_end(in);
    return '\0';
}

int scan_integer(Scanner *in) {
    if (in->failed || in->encoding != NL_TEXT)
        return (int32_t)take_bytes(in, sizeof(int32_t));
    skip_blanks(in);
    const char *const digits = in->at + (*in->at == '-' || *in->at == '+'), *end = digits;
    long long value = 0;
    for (; is_digit(*end) && value <= INT_MAX; end++)
        value = 10 * value + (*end - '0');
    value = *in->at == '-' ? -value : value;
    if (end == digits || !ends_word(*end) || value < INT_MIN || value > INT_MAX) {
        refuse_word(in, "a whole number of at most 9 digits");
        return 0;
    }
    in->at = end;
    return (int)value;
}

int scan_short(Scanner *in) {
    return in->encoding == NL_TEXT ? scan_integer(in) : (int16_t)take_bytes(in, sizeof(int16_t));
}

int scan_index(Scanner *in, int count, const char *what) {
    const int index = scan_integer(in);
    if (index < 0 || index >= count)
        scan_refuse(in, "there is no %s %d: the header declares %d, numbered from 0", what, index,
                    count);
    return in->failed ? 0 : index;
}

int scan_count(Scanner *in, const char *what) {
    const int count = scan_integer(in);
    if (count < 0)
        scan_refuse(in, "%d is no count of %s", count, what);
    else if (count > in->end - in->at)
        scan_refuse(in, "the file is cut short, or damaged: it has no room for %d %s", count, what);
    return in->failed ? 0 : count;
}

static Word word_of(const char *text) {
    return (Word){text, strlen(text)};
}

static Word binary_real(Scanner *in) {
    const union {
        uint64_t bits;
        double value;
    } number = {take_bytes(in, sizeof(double))};
    if (isnan(number.value))
        scan_refuse(in, "expected a number, not NaN");
    if (in->failed)
        return word_of("0");
    if (number.value == 0)
        return word_of(signbit(number.value) ? "-0" : "0");
    Recent *const recent =
        &in->recent[hash_word(number.bits >> 32, (int)number.bits) % RECENT_COUNT];
    if (recent->bits != number.bits)
        *recent = (Recent){number.bits,
                           word_of(value_text(in->scratch, (Value){.nearest = number.value}, 0))};
    return recent->word;
}

static bool spells_infinity(const char *word, size_t length) {
    return (length == strlen("inf") || length == strlen("infinity")) &&
           strncasecmp(word, "infinity", length) == 0;
}

Word scan_real(Scanner *in) {
    if (in->failed || in->encoding != NL_TEXT)
        return binary_real(in);
    const size_t length = word_length(in);
    const char *const word = in->at;
    const size_t plus = *word == '+', sign = plus || *word == '-';
    const bool infinite = spells_infinity(word + sign, length - sign);
    if (!infinite && (length == sign || literal_length(word + sign) != length - sign)) {
        refuse_word(in, "a number");
        return word_of("0");
    }
    in->at += length;
    if (infinite)
        return word_of(*word == '-' ? "-inf" : "inf");
    return (Word){word + plus, length - plus};
}

const char *scan_name(Scanner *in) {
    const size_t length =
        in->encoding == NL_TEXT ? word_length(in) : (size_t)scan_count(in, "letters");
    in->at += length;
    return arena_copy_text(in->scratch, in->at - length, length);
}
