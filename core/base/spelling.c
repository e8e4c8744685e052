#include "base/spelling.h"

#include <stdbool.h>
#include <string.h>

enum { LONGEST = 64, SHORTEST_PREFIX = 3 };

static int least(int a, int b) {
    return a < b ? a : b;
}

static int folded(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c == '_' ? '-' : c;
}

static bool alike(char a, char b) {
    return folded(a) == folded(b);
}

/* Insertions, deletions, substitutions and swaps of neighbours; letter case is free. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int d[LONGEST + 1][LONGEST + 1];
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = least(least(d[i - 1][j], d[i][j - 1]) + 1,
                            d[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[a_length][b_length];
}

void spelling_offer(Spelling *spelling, const char *valid) {
    const int typed_length = (int)strnlen(spelling->typed, LONGEST);
    const int valid_length = (int)strnlen(valid, LONGEST);
    const int shorter = least(typed_length, valid_length);
    /* With every letter changed, nothing of the word is left to go by. */
    const int allowed = least(1 + typed_length / 4, typed_length - 1);
    int distance = edit_distance(spelling->typed, typed_length, valid, valid_length);
    if (shorter >= SHORTEST_PREFIX && edit_distance(spelling->typed, shorter, valid, shorter) == 0)
        distance = least(distance, allowed); /* "min" for "minimize", "tolerance" for "tol" */
    if (distance <= allowed && (!spelling->nearest || distance < spelling->distance)) {
        spelling->nearest = valid;
        spelling->distance = distance;
    }
}

const char *habit_advice(const Habit *habits, const char *typed) {
    for (; habits->names; habits++)
        for (const char *name = habits->names; *name; name += strspn(name, " ")) {
            const size_t length = strcspn(name, " ");
            if (strncmp(name, typed, length) == 0 && typed[length] == '\0')
                return habits->advice;
            name += length;
        }
    return NULL;
}
