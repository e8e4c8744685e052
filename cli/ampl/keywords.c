#include "cli/ampl/keywords.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "read/load.h"
#include "solve/options.h"

#define BLANKS " \t\r\n"
#define USUAL_FILE "ipopt.opt"

typedef struct {
    Arena *arena;
    char *const *next, *const *end;
} Words;

const char *as_switch(const char *value) {
    static const char *const words[] = {"false", "true", "no", "yes", "0", "1", NULL};
    for (int k = 0; words[k]; k++)
        if (strcasecmp(value, words[k]) == 0)
            return words[k % 2];
    return NULL;
}

const char *keyword_value(const Keywords *keywords, const char *name) {
    for (int k = keywords->count - 1; k >= 0; k--)
        if (strcmp(keywords->items[k].name, name) == 0)
            return keywords->items[k].value;
    return NULL;
}

const char *with_dashes(Arena *arena, const char *typed) {
    char *const name = arena_format(arena, "%s", typed + strspn(typed, "-"));
    for (char *c = name; (c = strchr(c, '_'));)
        *c = '-';
    return name;
}

static const char *unquoted(Arena *arena, const char *value) {
    const size_t length = strlen(value);
    const bool quoted =
        length >= 2 && (*value == '"' || *value == '\'') && value[length - 1] == *value;
    return quoted ? arena_copy_text(arena, value + 1, length - 2) : value;
}

/* `rest` is what follows the name in its word. Blanks may stand around the =. NULL for none. */
static const char *take_value(Words *words, const char *rest, bool is_switch) {
    if (!*rest && words->next < words->end && **words->next == '=')
        rest = *words->next++;
    if (*rest && rest[1])
        return unquoted(words->arena, rest + 1);
    if (is_switch && !*rest && (words->next == words->end || !as_switch(*words->next)))
        return "true";
    return words->next < words->end ? unquoted(words->arena, *words->next++) : NULL;
}

static void take_keywords(Words words, const char *place, Keywords *keywords) {
    while (words.next < words.end) {
        const char *const word = *words.next++;
        const char *const typed = arena_copy_text(words.arena, word, strcspn(word, "="));
        const char *const name = with_dashes(words.arena, typed);
        const Option *const option = option_named(name);
        const char *const value =
            take_value(&words, word + strlen(typed), option && option->kind == OPTION_SWITCH);
        APPEND(words.arena, keywords->items, keywords->count, (Keyword){typed, name, value, place});
    }
}

/* Blanks between quotes do not end a word. */
static size_t word_length(const char *text) {
    const char *end = text;
    for (; *end && !strchr(BLANKS, *end); end++) {
        const char *const closing = *end == '"' || *end == '\'' ? strchr(end + 1, *end) : NULL;
        end = closing ? closing : end;
    }
    return (size_t)(end - text);
}

/* A word that begins with # ends the text. */
static void take_text(Arena *arena, const char *text, const char *place, Keywords *keywords) {
    char **words = NULL;
    int count = 0;
    for (const char *at = text; *(at += strspn(at, BLANKS)) && *at != '#'; at += word_length(at))
        APPEND(arena, words, count, arena_copy_text(arena, at, word_length(at)));
    if (words)
        take_keywords((Words){arena, words, words + count}, place, keywords);
}

static void take_variable(Arena *arena, const char *name, Keywords *keywords) {
    const char *const text = getenv(name);
    if (text)
        take_text(arena, text, arena_format(arena, "in %s: ", name), keywords);
}

static bool take_file(Arena *arena, Keywords *keywords, Error *error) {
    Bytes bytes;
    if (!load_bytes(arena, keywords->file, &bytes, error))
        return false;
    const char *at = decode_text(arena, keywords->file, bytes, error);
    if (!at)
        return false;
    Keywords lines = {0};
    for (int line = 1; *at; line++) {
        const size_t length = strcspn(at, "\n");
        take_text(arena, arena_copy_text(arena, at, length),
                  arena_format(arena, "%s:%d: ", keywords->file, line), &lines);
        at += length + (at[length] != 0);
    }
    for (int k = lines.count - 1; k >= 0; k--) /* within a file, Ipopt keeps the first value */
        APPEND(arena, keywords->items, keywords->count, lines.items[k]);
    return true;
}

bool read_keywords(Arena *arena, char *const *arguments, int count, Keywords *keywords,
                   Error *error) {
    *keywords = (Keywords){0};
    take_variable(arena, "ipopt_options", keywords);
    take_variable(arena, "kkt_options", keywords);
    take_keywords((Words){arena, arguments, arguments + count}, "", keywords);
    const char *const named = keyword_value(keywords, "option-file-name");
    if (named ? !*named : access(USUAL_FILE, F_OK) != 0)
        return true;
    keywords->file = named ? named : USUAL_FILE;
    return take_file(arena, keywords, error);
}
