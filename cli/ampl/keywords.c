#include "cli/ampl/keywords.h"

#include <fnmatch.h>
#include <string.h>
#include <strings.h>

#include "solve/options.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define BLANKS " \t\r\n"

enum { USUAL_PRINT_LEVEL = 5 };

static const Option print_level = {"print-level", OPTION_INTEGER, .low = 0, .high = 12};

static const struct {
    const char *theirs, *ours;
} synonyms[] = {{"max-iter", "max-iterations"},
                {"maxit", "max-iterations"},
                {"max-cpu-time", "time-limit"},
                {"max-wall-time", "time-limit"},
                {"outlev", "print-level"}};

/* These tune Ipopt's own algorithm and log, and do not change the problem. */
static const char *const only_for_ipopt[] = {"acceptable-*",
                                             "bound-frac",
                                             "bound-push",
                                             "bound-relax-factor",
                                             "compl-inf-tol",
                                             "constr-viol-tol",
                                             "dual-inf-tol",
                                             "expect-infeasible-problem",
                                             "file-print-level",
                                             "halt-on-ampl-error",
                                             "hessian-approximation",
                                             "honor-original-bounds",
                                             "limited-memory-*",
                                             "linear-solver",
                                             "ma[2-9][0-9]-*",
                                             "mu-init",
                                             "mu-strategy",
                                             "mumps-*",
                                             "nlp-scaling-*",
                                             "output-file",
                                             "print-frequency-*",
                                             "print-timing-statistics",
                                             "print-user-options",
                                             "sb",
                                             "wantsol",
                                             "warm-start-*"};

typedef struct {
    Arena *arena;
    char *const *next, *const *end;
    Keywords *keywords;
    Error *error;
} Words;

static const char *our_name(Arena *arena, const char *typed) {
    char *const name = arena_format(arena, "%s", typed + strspn(typed, "-"));
    for (char *c = name; (c = strchr(c, '_'));)
        *c = '-';
    for (size_t k = 0; k < COUNT(synonyms); k++)
        if (strcmp(name, synonyms[k].theirs) == 0)
            return synonyms[k].ours;
    return name;
}

static bool is_only_for_ipopt(const char *name) {
    for (size_t k = 0; k < COUNT(only_for_ipopt); k++)
        if (fnmatch(only_for_ipopt[k], name, 0) == 0)
            return true;
    return false;
}

/* "true" or "false", from how AMPL, Ipopt, Python or Julia would say it; else NULL. */
static const char *as_switch(const char *value) {
    static const char *const words[] = {"false", "true", "no", "yes", "0", "1"};
    for (size_t k = 0; k < COUNT(words); k++)
        if (strcasecmp(value, words[k]) == 0)
            return words[k % 2];
    return NULL;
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

static bool refuse_name(const Words *words, const char *typed, const char *name) {
    Spelling spelling = {.typed = name};
    option_offer_names(&spelling);
    spelling_offer(&spelling, print_level.name);
    for (size_t k = 0; k < COUNT(synonyms); k++)
        spelling_offer(&spelling, synonyms[k].theirs);
    if (spelling.nearest)
        return refuse(words->error, "unknown option '%.80s'; did you mean '%s'?", typed,
                      spelling.nearest);
    return refuse(words->error, "unknown option '%.80s'; see MODELLING LANGUAGES in kkt(1)", typed);
}

static bool set_print_level(const Words *words, const char *text) {
    OptionValue level;
    if (!option_read(words->arena, &print_level, text, (OptionScope){0}, &level, words->error))
        return refuse(words->error, "print_level: %s", words->error->message);
    words->keywords->silent = level.integer == 0;
    words->keywords->trace = level.integer < USUAL_PRINT_LEVEL    ? TRACE_NONE
                             : level.integer == USUAL_PRINT_LEVEL ? TRACE_THINNED
                                                                  : TRACE_ALL;
    return true;
}

static void ignore(Buffer *ignored, const char *typed) {
    if (!ignored->bytes || !strstr(ignored->bytes, typed)) /* Pyomo sends each twice */
        put_format(ignored, " %s", typed);
}

static bool take_keyword(Words *words) {
    Keywords *const keywords = words->keywords;
    const char *const word = *words->next++;
    const char *const typed = arena_copy_text(words->arena, word, strcspn(word, "="));
    const char *const name = our_name(words->arena, typed);
    const Option *const option =
        strcmp(name, print_level.name) == 0 ? &print_level : option_named(name);
    if (!option && !is_only_for_ipopt(name))
        return refuse_name(words, typed, name);
    const bool is_switch = option && option->kind == OPTION_SWITCH;
    const char *const value = take_value(words, word + strlen(typed), is_switch);
    if (!value)
        return refuse(words->error, "the option '%s' needs a value", typed);
    if (option == &print_level)
        return set_print_level(words, value);
    if (option)
        APPEND(words->arena, keywords->options, keywords->option_count,
               (Assignment){name, is_switch && as_switch(value) ? as_switch(value) : value, 0});
    else
        ignore(&keywords->ignored, typed);
    return true;
}

static bool take_keywords(Words words) {
    while (words.next < words.end)
        if (!take_keyword(&words))
            return false;
    return true;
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

bool read_keywords(Arena *arena, const char *variable, char *const *arguments, int count,
                   Keywords *keywords, Error *error) {
    *keywords = (Keywords){.trace = TRACE_THINNED, .ignored.arena = arena};
    char **words = NULL;
    int word_count = 0;
    for (const char *at = variable ? variable : ""; *(at += strspn(at, BLANKS));
         at += word_length(at))
        APPEND(arena, words, word_count, arena_copy_text(arena, at, word_length(at)));
    if (words && !take_keywords((Words){arena, words, words + word_count, keywords, error}))
        return refuse(error, "in kkt_options: %s", error->message);
    return take_keywords((Words){arena, arguments, arguments + count, keywords, error});
}
