#include "cli/sweep/grid.h"

#include <string.h>

#include "solve/options.h"

static const char option_prefix[] = "option:";

static long stretch_length(const Stretch *stretch) {
    return stretch->text ? 1 : stretch->range.count;
}

const char *axis_value(Arena *arena, const Axis *axis, long k) {
    const Stretch *stretch = axis->stretches;
    for (; k >= stretch_length(stretch); stretch++)
        k -= stretch_length(stretch);
    return stretch->text ? stretch->text : range_value(arena, &stretch->range, k);
}

const char **grid_values(Arena *arena, const Grid *grid, long index) {
    const char **const values = NEW(arena, const char *, grid->axis_count);
    for (int a = 0; a < grid->axis_count; a++) {
        const Axis *const axis = &grid->axes[a];
        values[a] = axis_value(arena, axis, index / axis->stride % axis->count);
    }
    return values;
}

const Axis *grid_axis(const Grid *grid, const char *option) {
    for (int a = 0; a < grid->axis_count; a++)
        if (grid->axes[a].option && strcmp(grid->axes[a].option, option) == 0)
            return &grid->axes[a];
    return NULL;
}

bool grid_has_parameter(const Grid *grid) {
    for (int a = 0; a < grid->axis_count; a++)
        if (!grid->axes[a].option)
            return true;
    return false;
}

static bool method_has(Arena *arena, const char *name, const char *option) {
    const MethodInfo *method;
    Error ignored;
    return method_named(arena, name, &method, &ignored) && method_option_named(method, option);
}

/* Where methods are swept, an option is for those that have it. If none has, it stays, and is
 * refused. */
static bool is_for_other_methods(Arena *arena, const Grid *grid, const char *const *values,
                                 const char *option) {
    const Axis *const methods = grid_axis(grid, "method");
    if (!methods || general_option_named(option) < GENERAL_COUNT ||
        method_has(arena, values[methods - grid->axes], option))
        return false;
    for (int i = 0; i < methods->stretch_count; i++)
        if (methods->stretches[i].text && method_has(arena, methods->stretches[i].text, option))
            return true;
    return false;
}

static Assignment assignment_of(Arena *arena, const Axis *axis, const char *value) {
    if (!axis->option)
        return (Assignment){"set", arena_format(arena, "%s=%s", axis->name, value), 0};
    if (value[0] == '[')
        value = arena_copy_text(arena, value + 1, strlen(value) - 2);
    return (Assignment){axis->option, value, 0};
}

bool grid_settings(Arena *arena, const Grid *grid, const char *const *values, Settings *settings,
                   Error *error) {
    const int fixed = grid->arguments->option_count;
    Assignment *const given = NEW(arena, Assignment, fixed + grid->axis_count);
    int count = 0;
    for (int i = 0; i < fixed + grid->axis_count; i++) {
        given[count] = i < fixed ? grid->arguments->options[i]
                                 : assignment_of(arena, &grid->axes[i - fixed], values[i - fixed]);
        count += !is_for_other_methods(arena, grid, values, given[count].name);
    }
    return settings_resolve(arena, grid->model, given, count, settings, error);
}

/* A parameter hides an option of the same name, which the prefix then reaches. */
static bool identify(const Model *model, Axis *axis, Error *error) {
    Spelling spelling = {.typed = axis->name};
    for (int i = 0; i < model->parameter_count; i++) {
        if (strcmp(model->parameters[i].name, axis->name) == 0)
            return true;
        spelling_offer(&spelling, model->parameters[i].name);
    }
    const size_t prefix = strlen(option_prefix);
    axis->option = axis->name + (strncmp(axis->name, option_prefix, prefix) == 0 ? prefix : 0);
    if (general_option_named(axis->option) == GENERAL_SET)
        return refuse(error, "name the parameter itself, as in --over NAME=1,2");
    if (option_named(axis->option))
        return true;
    option_offer_names(&spelling);
    if (spelling.nearest)
        return refuse(error, "no such parameter or option; did you mean '%s'?", spelling.nearest);
    return refuse(error, "it is neither a parameter of %s nor an option of the solver",
                  model->file);
}

static bool read_stretch(Arena *arena, const char *text, size_t length, Stretch *stretch,
                         Error *error) {
    while (length > 0 && text[length - 1] == ' ')
        length--;
    text = arena_copy_text(arena, text, length);
    if (length == 0)
        return refuse(error, "a value is missing");
    if (text[0] == '[' && text[length - 1] != ']')
        return refuse(error, "expected a list such as [1,2], not '%.80s'", text);
    if (strchr(text, ':') || strstr(text, ".."))
        return range_read(arena, text, &stretch->range, error);
    const char *const decimal = plain_decimal(arena, text);
    stretch->text = decimal ? decimal : text;
    return true;
}

static bool read_values(Arena *arena, const char *text, Axis *axis, Error *error) {
    do {
        text += strspn(text, " ");
        const size_t bracketed = text[0] == '[' ? strcspn(text, "]") : 0;
        const size_t length = bracketed + strcspn(text + bracketed, ",");
        Stretch stretch = {0};
        if (!read_stretch(arena, text, length, &stretch, error))
            return false;
        APPEND(arena, axis->stretches, axis->stretch_count, stretch);
        axis->count += stretch_length(&stretch);
        text += length;
    } while (*text++ && axis->count <= MOST_RUNS);
    return true;
}

static bool add_axis(Arena *arena, Grid *grid, const char *text, Error *error) {
    const size_t length = strcspn(text, "=");
    if (length == 0 || !text[length])
        return refuse(error, "--over: expected NAME=VALUES, not '%.80s'", text);
    Axis axis = {.name = arena_copy_text(arena, text, length), .stride = 1};
    if (!identify(grid->model, &axis, error) ||
        !read_values(arena, text + length + 1, &axis, error))
        return refuse(error, "--over %.80s: %s", axis.name, error->message);
    if (axis.count > MOST_RUNS / grid->count)
        return refuse(error, "--over %.80s: the grid has more than 1e15 runs", axis.name);
    for (int a = 0; a < grid->axis_count; a++) {
        if (strcmp(grid->axes[a].name, axis.name) == 0 ||
            (axis.option && grid_axis(grid, axis.option)))
            return refuse(error, "--over %.80s: it is swept twice; join the values with commas",
                          axis.name);
        grid->axes[a].stride *= axis.count;
    }
    grid->count *= axis.count;
    APPEND(arena, grid->axes, grid->axis_count, axis);
    return true;
}

/* Tries value k of an axis with each method, and the first value of all else. */
static bool check_value(Arena *arena, const Grid *grid, const Axis *axis, long k, Error *error) {
    const Axis *const methods = grid_axis(grid, "method");
    const long method_count = methods && methods != axis ? methods->count : 1;
    for (long m = 0; m < method_count; m++) {
        const Arena mark = *arena;
        const long index = k * axis->stride + (methods ? m * methods->stride : 0);
        Settings settings;
        if (!grid_settings(arena, grid, grid_values(arena, grid, index), &settings, error))
            return false;
        arena_rewind(arena, mark);
    }
    return true;
}

/* An option's values form an interval, so the ends of a range speak for it; the second value shows
 * whether all are whole. */
static bool check_axis(Arena *arena, const Grid *grid, const Axis *axis, Error *error) {
    long first = 0;
    for (int i = 0; i < axis->stretch_count; i++) {
        const long length = stretch_length(&axis->stretches[i]);
        if (!check_value(arena, grid, axis, first, error) ||
            (length > 1 && !(check_value(arena, grid, axis, first + 1, error) &&
                             check_value(arena, grid, axis, first + length - 1, error))))
            return false;
        first += length;
    }
    return true;
}

bool grid_read(Arena *arena, const Model *model, const Arguments *arguments, Grid *grid,
               Error *error) {
    *grid = (Grid){.model = model, .arguments = arguments, .count = 1};
    for (int a = 0; a < arguments->over_count; a++)
        if (!add_axis(arena, grid, arguments->overs[a], error))
            return false;
    for (int a = 0; a < grid->axis_count; a++)
        if (!check_axis(arena, grid, &grid->axes[a], error))
            return false;
    return true;
}
