#include "hook/answer.h"

#include "read/literal.h"

#include <fnmatch.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_QUOTE = 120 };

const char *quote_output(Arena *arena, const char *bytes, size_t length) {
    char text[LONGEST_QUOTE + sizeof "\\xFF"] = "";
    size_t used = 0, k = 0;
    for (; k < length && used < LONGEST_QUOTE; k++) {
        const unsigned char c = (unsigned char)bytes[k];
        if (c >= ' ' && c <= '~')
            text[used++] = (char)c;
        else if (c == '\n' || c == '\t' || c == '\r')
            used += (size_t)snprintf(text + used, sizeof text - used, "\\%c",
                                     c == '\n'   ? 'n'
                                     : c == '\t' ? 't'
                                                 : 'r');
        else
            used += (size_t)snprintf(text + used, sizeof text - used, "\\x%02X", c);
    }
    return arena_format(arena, "\"%s\"%s", text, k < length ? "..." : "");
}

/* As C, Fortran, Python, Java, R and Microsoft's C library print them. */
static bool spells_undefined(const char *word) {
    static const char *const patterns[] = {"nan", "nan(*)",   "[qs]nan", "nan[qs]", "na",
                                           "inf", "infinity", "1.#in*",  "1.#?nan*"};
    for (size_t k = 0; k < sizeof patterns / sizeof *patterns; k++)
        if (fnmatch(patterns[k], word, FNM_CASEFOLD) == 0)
            return true;
    return false;
}

static bool read_word(char *word, Answer *answer) {
    char *const digits = word + (*word == '+' || *word == '-');
    *answer = (Answer){NAN, NULL};
    if (spells_undefined(digits))
        return true;
    char *const fortran_exponent = strpbrk(digits, "dD");
    if (fortran_exponent)
        *fortran_exponent = 'e';
    if (!*digits || digits[literal_length(digits)])
        return false;
    *answer = (Answer){strtod(word, NULL), word + (*word == '+')};
    return true;
}

static const char *skip_blanks(const char *text) {
    return text + strspn(text, " \t\r");
}

const char *read_answers(Arena *arena, const char *line, size_t length, Answer *answers,
                         int count) {
    if (memchr(line, '\0', length))
        return "printed bytes that are not text";
    int found = 0;
    Answer answer = {0};
    for (const char *next = skip_blanks(arena_copy_text(arena, line, length)); *next; found++) {
        const size_t size = strcspn(next, " \t\r,");
        if (size == 0)
            return "printed a comma with no number before it";
        if (!read_word(arena_copy_text(arena, next, size), &answer))
            return arena_format(arena, "printed %s, which is not a number",
                                quote_output(arena, next, size));
        if (found < count)
            answers[found] = answer;
        next = skip_blanks(next + size);
        next = skip_blanks(next + (*next == ','));
    }
    /* One NaN may stand for all. */
    if (found == 1 && !answer.text)
        while (found < count)
            answers[found++] = answer;
    return found == count
               ? NULL
               : arena_format(arena, "printed too %s numbers, %d for %d output%s",
                              found < count ? "few" : "many", found, count, count == 1 ? "" : "s");
}
