/* From --over and --with to a Grid whose values have been checked: see grid.h. */
#include <ctype.h>
#include <string.h>

#include "cli/batch.h"
#include "cli/sweep/grid.h"
#include "read/load.h"
#include "read/nl/nl.h"
#include "solve/options.h"

static const char option_prefix[] = "option:";

static const char *without_prefix(const char *name) {
    const size_t prefix = strlen(option_prefix);
    return name + (strncmp(name, option_prefix, prefix) == 0 ? prefix : 0);
}

static bool axis_reshapes(Arena *arena, const Model *model, const Axis *axis) {
    for (int i = 0; i < axis->stretch_count; i++) {
        const Stretch *const stretch = &axis->stretches[i];
        const Assignment assignment = axis_assignment(
            arena, axis, stretch->text ? stretch->text : range_value(arena, &stretch->range, 0));
        if (option_reshapes(model, &assignment))
            return true;
    }
    return false;
}

static bool refuse_data_axis(Error *error) {
    return refuse(error, "a sweep has one data file; for several, loop in the shell: "
                         "for f in *.csv; do kkt PROBLEM --data \"$f\"; done");
}

/* A parameter hides an option of the same name, which the prefix then reaches. */
static bool identify(Arena *arena, const Model *model, Axis *axis, Error *error) {
    axis->option = NULL;
    if (axis_reshapes(arena, model, axis))
        return true;
    Spelling spelling = {.typed = axis->name};
    for (int i = 0; i < model->parameter_count; i++) {
        if (strcmp(model->parameters[i].name, axis->name) == 0)
            return true;
        spelling_offer(&spelling, model->parameters[i].name);
    }
    axis->option = without_prefix(axis->name);
    if (general_option_named(axis->option) == GENERAL_SET)
        return refuse(error, "name the parameter itself, as in --over NAME=1,2");
    if (option_named(axis->option))
        return true;
    if (strcmp(axis->option, flags[FLAG_DATA].option.name) == 0)
        return refuse_data_axis(error);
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
    if (!strchr(text, '=') && (strchr(text, ':') || strstr(text, "..")))
        return range_read(arena, text, &stretch->range, error);
    const char *const decimal = plain_decimal(arena, text);
    stretch->text = decimal ? decimal : text;
    return true;
}

size_t value_length(const char *text) {
    size_t length = 0;
    for (int depth = 0; text[length] && (depth > 0 || text[length] != ','); length++)
        depth += (strchr("[(", text[length]) != NULL) - (strchr("])", text[length]) != NULL);
    return length;
}

static bool read_values(Arena *arena, const char *text, Axis *axis, Error *error) {
    do {
        text += strspn(text, " ");
        const size_t length = value_length(text);
        Stretch stretch = {0};
        if (!read_stretch(arena, text, length, &stretch, error))
            return false;
        APPEND(arena, axis->stretches, axis->stretch_count, stretch);
        axis->count += stretch_length(&stretch);
        text += length;
    } while (*text++ && axis->count <= MOST_RUNS);
    return true;
}

/* No number or formula has a dot before a slash, or before a letter other than an exponent's. */
static bool names_file(const char *text) {
    for (const char *dot = strchr(text, '.'); dot; dot = strchr(dot + 1, '.'))
        if ((isalpha((unsigned char)dot[1]) && !strchr("eE", dot[1])) ||
            strncmp(dot, "../", 3) == 0)
            return true;
    return false;
}

static bool place_as_leader(Grid *grid, Axis *axis, Error *error) {
    if (axis->count > MOST_RUNS / grid->count)
        return refuse(error, "the grid has more than 1e15 runs");
    for (int a = 0; a < grid->axis_count; a++)
        grid->axes[a].stride *= axis->count;
    grid->count *= axis->count;
    axis->leader = grid->axis_count;
    return true;
}

static bool place_as_follower(const Grid *grid, Axis *axis, Error *error) {
    if (grid->axis_count == 0)
        return refuse(error, "put it after the --over that it moves with");
    axis->leader = grid->axes[grid->axis_count - 1].leader;
    const Axis *const leader = &grid->axes[axis->leader];
    return axis->count == leader->count ||
           refuse(error, "it needs as many values as --over %.80s, which has %ld, not %ld",
                  leader->name, leader->count, axis->count);
}

/* Files are told here, before the problem is read, since it may lack data of its own. */
static bool read_axis(Arena *arena, const char *values, Axis *axis, Error *error) {
    if (strcmp(axis->name, flags[FLAG_DATA].option.name) == 0 && names_file(values))
        return refuse_data_axis(error);
    if (value_length(axis->name) < strlen(axis->name))
        return refuse(error, "give one name; two move together as in --over a=1,2 --with b=3,4");
    return read_values(arena, values, axis, error);
}

static bool add_axis(Arena *arena, Grid *grid, Over over, Error *error) {
    const char *const flag = flags[over.flag].option.name;
    const size_t length = strcspn(over.text, "=");
    if (length == 0 || !over.text[length])
        return refuse(error, "--%s: expected NAME=VALUES, not '%.80s'", flag, over.text);
    Axis axis = {.name = arena_copy_text(arena, over.text, length), .stride = 1};
    if (!read_axis(arena, over.text + length + 1, &axis, error) ||
        !(over.flag == FLAG_WITH ? place_as_follower(grid, &axis, error)
                                 : place_as_leader(grid, &axis, error)))
        return refuse(error, "--%s %.80s: %s", flag, axis.name, error->message);
    APPEND(arena, grid->axes, grid->axis_count, axis);
    return true;
}

/* The axes before it are settled already. */
static bool settle_axis(Arena *arena, const Grid *grid, Axis *axis, Error *error) {
    if (!identify(arena, grid->model, axis, error))
        return false;
    axis->reshapes = axis_reshapes(arena, grid->model, axis);
    for (int i = 0; i < axis->stretch_count; i++)
        if (axis->stretches[i].range.lacks_step && (axis->option || !axis->reshapes))
            return refuse(error, "this range needs a step: write FIRST:STEP:LAST, as in 6:1:24");
    for (const Axis *other = grid->axes; other < axis; other++)
        if (strcmp(other->name, axis->name) == 0 ||
            (axis->option && other->option && strcmp(other->option, axis->option) == 0))
            return refuse(error, "it is swept twice; join the values with commas");
    return true;
}

/* Standard input can be read only once, and a file may be edited while the sweep runs. */
static bool hold(Arena *arena, Source *source, Error *error) {
    Bytes bytes;
    if (!load_bytes(arena, source->path, &bytes, error))
        return false;
    *source = (Source){source->path, bytes.data, bytes.length};
    return true;
}

/* An .nl file is left on disk, where its names are. */
static bool hold_input(Arena *arena, Input *input, Error *error) {
    const char *const path = input->problem.path;
    return nl_stub_length(path) < strlen(path) ||
           (hold(arena, &input->problem, error) &&
            (!input->data.path || hold(arena, &input->data, error)));
}

/* The file's own size may be huge, or no use at all, so it is read as for the first run. Only the
 * model can tell its parameters from options: this guesses, and falls back on the file as it is. */
static const Model *read_first_model(Arena *arena, Grid *grid, Error *error) {
    for (Axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        const char *const name = without_prefix(axis->name);
        const bool is_option = name != axis->name || general_option_named(name) < GENERAL_COUNT;
        axis->option = is_option ? name : NULL;
    }
    const Model *const model =
        read_input(arena, grid_input(arena, grid, grid_values(arena, grid, 0)), error);
    Error ignored;
    return model ? model : read_input(arena, grid->input, &ignored);
}

/* Tries value k of an axis with each method, and the first value of all else. */
static bool check_value(Arena *arena, const Grid *grid, const Axis *axis, long k, Error *error) {
    const Axis *const methods = grid_axis(grid, "method");
    const long method_count = methods && methods->leader != axis->leader ? methods->count : 1;
    for (long m = 0; m < method_count; m++) {
        const Arena mark = *arena;
        const long index = k * axis->stride + (methods ? m * methods->stride : 0);
        Settings settings;
        if (!grid_settings(arena, grid, grid->model, grid_values(arena, grid, index), &settings,
                           error))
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

bool grid_read(Arena *arena, const Arguments *arguments, Grid *grid, Error *error) {
    *grid = (Grid){.arguments = arguments, .count = 1};
    for (int a = 0; a < arguments->over_count; a++)
        if (!add_axis(arena, grid, arguments->overs[a], error))
            return false;
    if (!operand_input(arguments, arguments->operands[0], &grid->input, error) ||
        !hold_input(arena, &grid->input, error))
        return false;
    grid->model = read_first_model(arena, grid, error);
    if (!grid->model)
        return false;
    for (int a = 0; a < grid->axis_count; a++)
        if (!settle_axis(arena, grid, &grid->axes[a], error))
            return refuse(error, "--%s %.80s: %s", flags[arguments->overs[a].flag].option.name,
                          grid->axes[a].name, error->message);
    for (int a = 0; a < grid->axis_count; a++)
        if (!check_axis(arena, grid, &grid->axes[a], error))
            return false;
    return true;
}
