#include "solve/saved_point.h"

#include <string.h>

#include "model/listed.h"
#include "read/names.h"
#include "read/number.h"

static const char *const *copy_names(Arena *arena, const Model *model, bool of_variables) {
    const char **const names = NEW(arena, const char *, listed_count(model, of_variables));
    for (int k = 0; k < listed_count(model, of_variables); k++) {
        const char *const name = listed_name(model, of_variables, k);
        names[k] = arena_copy_text(arena, name, strlen(name));
    }
    return names;
}

static NumberList numbers_of(Arena *arena, const Quantity *items, int count, bool multipliers) {
    Number *const numbers = NEW(arena, Number, count);
    for (int k = 0; k < count; k++) {
        const Value value = multipliers ? items[k].multiplier : items[k].value;
        numbers[k] =
            literal_number(arena, value_is_finite(value) ? value_text(arena, value, 0) : "0", 0);
    }
    return (NumberList){numbers, count};
}

SavedPoint saved_point_of(Arena *arena, const Model *model, const Result *result) {
    const int n = model->variable_count, m = model->constraint_count;
    const char *const *const names = copy_names(arena, model, true);
    return (SavedPoint){
        .x = {.numbers = numbers_of(arena, result->variables, n, false), .names = names},
        .multipliers = {.numbers = numbers_of(arena, result->constraints, m, true),
                        .names = copy_names(arena, model, false)},
        .bound_multipliers = {.numbers = numbers_of(arena, result->variables, n, true),
                              .names = names}};
}

/* A saved list in the model's order. */
typedef struct {
    NumberList numbers; /* absent where the list has none */
    int found;
    bool renamed; /* the names are all other, so it is taken by place */
} Match;

static bool has_same_names(const SavedList *list, const Model *model, bool of_variables) {
    if (list->numbers.count != listed_count(model, of_variables))
        return false;
    for (int k = 0; k < list->numbers.count; k++)
        if (strcmp(list->names[k], listed_name(model, of_variables, k)) != 0)
            return false;
    return true;
}

/* A name that the list has twice stands for no number. */
static Match match_by_name(Arena *arena, const SavedList *list, const Model *model,
                           bool of_variables) {
    Names names = {.arena = arena};
    const Number **const named = NEW(arena, const Number *, list->numbers.count);
    for (int k = 0; k < list->numbers.count; k++) {
        const int earlier = names_add(&names, list->names[k]);
        if (earlier == NO_NAME)
            named[names.count - 1] = &list->numbers.items[k];
        else
            named[earlier] = NULL;
    }
    const int count = listed_count(model, of_variables);
    Number *const numbers = NEW(arena, Number, count);
    Match match = {.numbers = {numbers, count}};
    for (int k = 0; k < count; k++) {
        const char *const name = listed_name(model, of_variables, k);
        const int place = names_find(&names, name, strlen(name));
        if (place != NO_NAME && named[place]) {
            numbers[k] = *named[place];
            match.found++;
        }
    }
    return match;
}

static Match match_list(Arena *arena, const SavedList *list, const Model *model,
                        bool of_variables) {
    const int count = listed_count(model, of_variables);
    if (!list->names || has_same_names(list, model, of_variables))
        return (Match){list->numbers, list->numbers.count, false};
    const Match match = match_by_name(arena, list, model, of_variables);
    return match.found == 0 && list->numbers.count == count ? (Match){list->numbers, count, true}
                                                            : match;
}

static bool check_length(const SavedPoint *point, const SavedList *list, const Model *model,
                         bool of_variables, Error *error) {
    const int count = listed_count(model, of_variables);
    if (!list->numbers.items || list->numbers.count == count)
        return true;
    return refuse_at(error, point->file, list->line,
                     "\"%s\" must be a list of %d numbers to fit %s%s", list->key, count,
                     model->file, list->names ? ", which has none of its names" : "");
}

/* Whether each list without names has the model's length. */
static bool check_lengths(const SavedPoint *point, const Model *model, Error *error) {
    return (point->x.names || check_length(point, &point->x, model, true, error)) &&
           (point->multipliers.names ||
            check_length(point, &point->multipliers, model, false, error)) &&
           (point->bound_multipliers.names ||
            check_length(point, &point->bound_multipliers, model, true, error));
}

/* A file with nothing in common with the model is taken for a mistake. */
static bool match_variables(Arena *arena, const SavedPoint *point, const Model *model, Match *x,
                            Error *error) {
    *x = match_list(arena, &point->x, model, true);
    return check_lengths(point, model, error) &&
           (x->found > 0 || !point->file || check_length(point, &point->x, model, true, error));
}

static const char renamed_note[] =
    "the earlier result has none of the variables' names, so its values are taken in their order";

/* As the run would have begun without the point. */
static NumberList fill_gaps(Arena *arena, NumberList x, const Settings *settings,
                            const Model *model) {
    Number *const numbers = NEW(arena, Number, x.count);
    for (int j = 0; j < x.count; j++)
        numbers[j] = x.items[j].text ? x.items[j] : *start_of(settings, model, j);
    return (NumberList){numbers, x.count};
}

static const char *partial_note(Arena *arena, const SavedPoint *point, Match x, Match y) {
    const int unused = point->x.numbers.count - x.found;
    const bool lacks_multipliers = y.found < y.numbers.count;
    if (x.found == x.numbers.count && unused <= 0 && !lacks_multipliers)
        return NULL;
    return arena_format(
        arena, "the warm start matched %d of %d variables%s by name%s%s", x.found, x.numbers.count,
        y.numbers.count ? arena_format(arena, " and %d of %d constraints", y.found, y.numbers.count)
                        : "",
        x.found < x.numbers.count ? "; the other variables have their own start" : "",
        unused > 0 ? arena_format(arena, "; the model lacks %d of its variables", unused) : "");
}

bool settings_warm_start(Arena *arena, Settings *settings, const Model *model,
                         const SavedPoint *point, const char **note, Error *error) {
    *note = NULL;
    if (!point->x.numbers.items)
        return true;
    Match x;
    if (!match_variables(arena, point, model, &x, error))
        return false;
    const Match y = match_list(arena, &point->multipliers, model, false);
    const bool is_whole = x.found == model->variable_count;
    settings->start = is_whole ? x.numbers : fill_gaps(arena, x.numbers, settings, model);
    settings->start_multipliers = y.numbers;
    settings->start_bound_multipliers =
        match_list(arena, &point->bound_multipliers, model, true).numbers;
    /* Even if only a part is: a computed 1e-17 must not pass for its variable's size. */
    settings->start_is_computed = true;
    *note = x.renamed ? renamed_note : partial_note(arena, point, x, y);
    return true;
}

bool saved_point_whole(Arena *arena, const SavedPoint *point, const Model *model, NumberList *x,
                       const char **note, Error *error) {
    Match match;
    if (!match_variables(arena, point, model, &match, error))
        return false;
    const int n = model->variable_count, unused = point->x.numbers.count - match.found;
    for (int j = 0; j < n; j++)
        if (!match.numbers.items[j].text)
            return refuse_at(error, point->file, point->x.line,
                             "a value for \"%.80s\" is missing: the result has %d of the %d "
                             "variables of %s",
                             model->variables[j].name, match.found, n, model->file);
    *x = match.numbers;
    *note = match.renamed ? renamed_note
            : unused > 0  ? arena_format(arena, "the model lacks %d of the result's %d variables",
                                         unused, point->x.numbers.count)
                          : NULL;
    return true;
}
