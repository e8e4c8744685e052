#include "read/variables.h"

#include "model/limits.h"
#include "read/number.h"

#include <math.h>
#include <stdlib.h>

static bool count_variables(const Reader *reader, const Json *value, int *count) {
    if (value->kind == JSON_LIST) {
        *count = value->count;
        if (*count > MOST_MODEL_VARIABLES)
            return refuse_value(reader, value, "%d variables are too many: the limit is %d", *count,
                                MOST_MODEL_VARIABLES);
        return *count > 0 || refuse_value(reader, value, "a problem needs at least one variable");
    }
    if (value->kind != JSON_NUMBER)
        return refuse_kind(reader, value, "a count or a list of names, such as [\"x\", \"y\"]");
    const double number = strtod(value->text, NULL);
    if (number < 1 || number > MOST_MODEL_VARIABLES || number != floor(number))
        return refuse_value(reader, value, "expected a whole number from 1 to %d, not %.80s",
                            MOST_MODEL_VARIABLES, value->text);
    *count = (int)number;
    return true;
}

bool read_variables(Reader *reader, const Json *value) {
    Model *const model = reader->model;
    if (!count_variables(reader, value, &model->variable_count))
        return false;
    model->variables = NEW(reader->arena, Variable, model->variable_count);
    const bool named = value->kind == JSON_LIST;
    for (int j = 0; j < model->variable_count; j++) {
        const Json *const item = named ? &value->items[j] : value;
        if (named && item->kind != JSON_TEXT)
            return refuse_kind(reader, item, "a name");
        const char *const name =
            named ? keep_text(reader, item->text) : numbered_name(reader->arena, 'x', j + 1);
        if (!scope_declare(&reader->scope, name, (Symbol){SYMBOL_VARIABLE, j}, reader->error))
            return locate_error(reader, item);
        model->variables[j] = (Variable){.name = name, .start.text = "0"};
    }
    return true;
}

static bool read_start(const Reader *reader, const Json *value, Number *start) {
    if (!read_number_value(reader, value, start))
        return false;
    return !(is_infinity(*start, 1) || is_infinity(*start, -1)) ||
           refuse_value(reader, value, "a start must be finite");
}

/* One number for all, or a list with one for each. `offset` is that of the field in a Variable. */
static bool read_field(const Reader *reader, const Json *value, size_t offset,
                       bool (*read)(const Reader *, const Json *, Number *)) {
    if (!value)
        return true;
    if (value->kind == JSON_OBJECT)
        return refuse_kind(reader, value, "one number for all the variables, or a list");
    const bool each = value->kind == JSON_LIST;
    Number common = {0};
    if (!(each ? expect_row(reader, value) : read(reader, value, &common)))
        return false;
    for (int j = 0; j < reader->model->variable_count; j++) {
        Number *const field = (void *)((char *)&reader->model->variables[j] + offset);
        *field = common;
        if (each && !read(reader, &value->items[j], field))
            return false;
    }
    return true;
}

bool read_starts_and_bounds(const Reader *reader, const Json *problem) {
    if (!read_field(reader, json_member(problem, "start"), offsetof(Variable, start), read_start) ||
        !read_field(reader, json_member(problem, "lower"), offsetof(Variable, lower), read_limit) ||
        !read_field(reader, json_member(problem, "upper"), offsetof(Variable, upper), read_limit))
        return false;
    const Model *const model = reader->model;
    for (const Variable *x = model->variables; x < model->variables + model->variable_count; x++)
        if (!check_limits(reader, x->name, x->lower, x->upper))
            return false;
    return true;
}
