#include "cli/sweep/grid.h"

#include <string.h>

#include "solve/options.h"

long stretch_length(const Stretch *stretch) {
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

const Axis *grid_size_axis(const Grid *grid) {
    const Model *const model = grid->model;
    for (const Axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++)
        for (int p = 0; p < model->parameter_count; p++)
            if (axis->count > 1 && model->parameters[p].is_size && !model->parameters[p].is_list &&
                strcmp(model->parameters[p].name, axis->name) == 0)
                return axis;
    return NULL;
}

static int count_reshaping(const Grid *grid) {
    int count = 0;
    for (int a = 0; a < grid->axis_count; a++)
        count += grid->axes[a].reshapes;
    return count;
}

bool grid_reshapes(const Grid *grid) {
    return count_reshaping(grid) > 0;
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

Assignment axis_assignment(Arena *arena, const Axis *axis, const char *value) {
    if (value[0] == '[')
        value = arena_copy_text(arena, value + 1, strlen(value) - 2);
    if (!axis->option)
        return (Assignment){"set", arena_format(arena, "%s=%s", axis->name, value), 0};
    return (Assignment){axis->option, value, 0};
}

Input grid_input(Arena *arena, const Grid *grid, const char *const *values) {
    const int fixed = grid->input.option_count;
    Assignment *const given = NEW(arena, Assignment, fixed + grid->axis_count);
    int count = 0;
    for (int i = 0; i < fixed + grid->axis_count; i++) {
        given[count] = i < fixed
                           ? grid->input.options[i]
                           : axis_assignment(arena, &grid->axes[i - fixed], values[i - fixed]);
        count += !is_for_other_methods(arena, grid, values, given[count].name);
    }
    return (Input){grid->input.problem, grid->input.data, given, .option_count = count};
}

const Model *grid_model(Arena *arena, const Grid *grid, const char *const *values, Error *error) {
    return grid_reshapes(grid) ? read_input(arena, grid_input(arena, grid, values), error)
                               : grid->model;
}

bool grid_settings(Arena *arena, const Grid *grid, const Model *model, const char *const *values,
                   Settings *settings, Error *error) {
    const Input input = grid_input(arena, grid, values);
    return settings_resolve(arena, model, input.options, input.option_count, settings, error);
}

/* The nearest place before k at which a stretch begins or ends; -1 before the first. */
static long previous_end(const Axis *axis, long k) {
    long first = 0;
    for (const Stretch *stretch = axis->stretches; first + stretch_length(stretch) <= k; stretch++)
        first += stretch_length(stretch);
    return k > first ? first : k - 1;
}

/* The same over the axes that reshape and move with `leader`. */
static long previous_end_with(const Grid *grid, int leader, long k) {
    long end = -1;
    for (const Axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++)
        if (axis->leader == leader && axis->reshapes && previous_end(axis, k) > end)
            end = previous_end(axis, k);
    return end;
}

/* The run at the corner before this one; -1 before the first. */
static long previous_corner(const Grid *grid, long index) {
    for (int a = grid->axis_count - 1; a >= 0; a--) {
        const Axis *const axis = &grid->axes[a];
        const long k = index / axis->stride % axis->count, end = previous_end_with(grid, a, k);
        if (end >= 0)
            return index - (k - end) * axis->stride;
        if (axis->leader == a)
            index += (axis->count - 1 - k) * axis->stride;
    }
    return -1;
}

static const char *shape_text(Arena *arena, const Grid *grid, const char *const *values) {
    const char *text = "";
    for (int a = 0; a < grid->axis_count; a++)
        if (grid->axes[a].reshapes)
            text = arena_format(arena, "%s%s%.80s=%.80s", text, *text ? " and " : "",
                                grid->axes[a].name, values[a]);
    return text;
}

/* Where several axes reshape, some of their combinations may give no model, and are failed runs. */
bool grid_survey(const Grid *grid, void (*visit)(void *context, const Model *model), void *context,
                 Error *error) {
    bool any = false, all = true;
    for (long index = grid->count - 1; index >= 0; index = previous_corner(grid, index)) {
        Arena arena = {0};
        Error why;
        const char *const *const values = grid_values(&arena, grid, index);
        const Model *const model = grid_model(&arena, grid, values, &why);
        if (model)
            visit(context, model);
        else
            refuse(error, "--over %s: %s", shape_text(&arena, grid, values), why.message);
        any = any || model;
        all = all && model;
        arena_release(&arena);
    }
    return count_reshaping(grid) > 1 ? any : all;
}
