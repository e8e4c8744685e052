#include "read/constraint.h"

#include "model/by_row.h"
#include "read/expand/expand.h"
#include "read/expand/lookup.h"
#include "read/function.h"
#include "read/number.h"
#include "read/repeat.h"

#include <string.h>

static bool read_limits(const Reader *reader, const Json *object, Constraint *constraint) {
    Number equals = {0};
    constraint->lower = constraint->upper = equals;
    if (!read_limit(reader, json_member(object, "lower"), &constraint->lower) ||
        !read_limit(reader, json_member(object, "upper"), &constraint->upper) ||
        !read_limit(reader, json_member(object, "equals"), &equals))
        return false;
    const bool limited = constraint->lower.text || constraint->upper.text;
    if (!equals.text)
        return limited || refuse_value(reader, object,
                                       "no limit is given: add \"lower\", \"upper\" or \"equals\"");
    if (limited)
        return refuse_value(reader, json_member(object, "equals"),
                            "an equality cannot also have \"lower\" or \"upper\"");
    constraint->lower = constraint->upper = equals;
    return true;
}

static bool read_object(Reader *reader, const Json *object, Constraint *constraint) {
    static const char *const keys[] = {"name", "lower",       "upper", "equals",
                                       "for",  FUNCTION_KEYS, NULL};
    return expect_keys(reader, object, keys) &&
           read_function_parts(reader, object, &constraint->function) &&
           read_limits(reader, object, constraint);
}

/* left <= right */
static bool expand_comparison(Expander *expander, const Statement *statement,
                              Constraint *constraint) {
    Graph *const graph = &expander->model->graph;
    const NodeId left = expand(expander, statement->sides->operands);
    const NodeId right =
        left == NO_NODE ? NO_NODE : expand(expander, statement->sides->operands->next);
    if (right == NO_NODE)
        return false;
    const Term difference[] = {{left, NO_NODE, false}, {right, NO_NODE, true}};
    constraint->function =
        graph_is_integer(graph, right, 0) ? left : graph_sum(graph, difference, 2);
    const Number zero = {.text = "0", .line = constraint->line};
    if (statement->relation != TOKEN_AT_MOST)
        constraint->lower = zero;
    if (statement->relation != TOKEN_AT_LEAST)
        constraint->upper = zero;
    return true;
}

/* `*limit` is that of the member before, if there was one. */
static bool expand_limit(const Reader *reader, const Syntax *end, int line, Number *limit) {
    limit->line = line;
    return (limit->text && !end->indices) ||
           expand_number(reader->expander, reader->arena, end, limit);
}

/* lower <= middle <= upper, or the same from the other end */
static bool expand_range(const Reader *reader, const Statement *statement, Constraint *constraint) {
    const Syntax *const first = statement->sides->operands, *const middle = first->next;
    const bool rises = statement->relation == TOKEN_AT_MOST;
    constraint->function = expand(reader->expander, middle);
    return constraint->function != NO_NODE &&
           expand_limit(reader, rises ? first : middle->next, constraint->line,
                        &constraint->lower) &&
           expand_limit(reader, rises ? middle->next : first, constraint->line, &constraint->upper);
}

/* The constraints so far, and the item that is being read. */
typedef struct {
    Constraint *all;
    int count;
    Names given; /* the whole names of those that were given one */
    const char *label;
    bool label_is_given;
    Constraint latest;
} List;

static bool add_constraint(const Reader *reader, const Json *item, List *list, const char *name,
                           NodeId function) {
    if (list->count == MOST_MODEL_CONSTRAINTS)
        return refuse_value(reader, item, "there are too many constraints: the limit is %d",
                            MOST_MODEL_CONSTRAINTS);
    if (list->label_is_given && names_add(&list->given, name) != NO_NAME)
        return refuse_value(reader, item->kind == JSON_OBJECT ? json_member(item, "name") : item,
                            "\"%.80s\" is already the name of a constraint", name);
    Constraint constraint = list->latest;
    constraint.name = name;
    constraint.function = function;
    APPEND(reader->scratch, list->all, list->count, constraint);
    return check_limits(reader, name, constraint.lower, constraint.upper);
}

/* One that names a column stands once for each row, whose number is its last index. */
static bool add_member(const Reader *reader, const Repeat *repeat) {
    List *const list = repeat->context;
    const Statement *const statement = &repeat->statement;
    Model *const model = reader->model;
    int subscripts[MOST_SUBSCRIPTS + 1], count = statement->clause ? statement->clause->count : 0;
    memcpy(subscripts, repeat->walk->values, sizeof repeat->walk->values);
    if (statement->subscripts &&
        !find_subscripts(reader->expander, statement->subscripts, subscripts, &count))
        return locate_error(reader, repeat->item);
    const NodeId function = list->latest.function;
    if (!check_rows_of_member(reader, repeat, function))
        return false;
    if (!graph_is_by_row(&model->graph, function))
        return add_constraint(reader, repeat->item, list,
                              member_name(reader->arena, list->label, subscripts, count), function);
    const NodeId *const rows =
        graph_for_each_row(reader->scratch, &model->graph, &model->data, function);
    for (int row = 0; row < model->data.row_count; row++) {
        subscripts[count] = row + 1;
        if (!add_constraint(reader, repeat->item, list,
                            member_name(reader->arena, list->label, subscripts, count + 1),
                            rows[row]))
            return false;
    }
    return true;
}

static bool read_member(Reader *reader, const Repeat *repeat) {
    List *const list = repeat->context;
    if (repeat->item->kind == JSON_OBJECT)
        return read_object(reader, repeat->item, &list->latest) && add_member(reader, repeat);
    const bool is_range = repeat->statement.sides->operands->next->next != NULL;
    if (!(is_range ? expand_range(reader, &repeat->statement, &list->latest)
                   : expand_comparison(reader->expander, &repeat->statement, &list->latest)))
        return locate_error(reader, repeat->item);
    return add_member(reader, repeat);
}

/* The name that each item is given, or NULL. */
static bool find_labels(const Reader *reader, const Json *items, const char **labels,
                        Names *taken) {
    for (int i = 0; i < items->count; i++) {
        const Json *const item = &items->items[i];
        if (item->kind == JSON_TEXT)
            labels[i] = statement_label(reader->scratch, item->text);
        else if (item->kind != JSON_OBJECT)
            return refuse_kind(reader, item, "a text such as \"x1 + x2 <= 1\", or an object");
        else if (!read_text_member(reader, item, "name", &labels[i]))
            return false;
        if (labels[i])
            names_add(taken, labels[i]);
    }
    return true;
}

/* Results are labelled by name, so no two may share one. A given name wins over a default. */
static const char *default_label(Arena *arena, const Names *taken, int place) {
    const char *label = numbered_name(arena, 'c', place);
    while (names_find(taken, label, strlen(label)) != NO_NAME)
        label = arena_format(arena, "%s_", label);
    return label;
}

bool read_constraints(Reader *reader, const Json *items) {
    if (!expect_kind(reader, items, JSON_LIST))
        return false;
    if (items->count > MOST_MODEL_CONSTRAINTS)
        return refuse_value(reader, items, "%d constraints are too many: the limit is %d",
                            items->count, MOST_MODEL_CONSTRAINTS);
    const char **const labels = NEW(reader->scratch, const char *, items->count);
    Names taken = {.arena = reader->scratch};
    List list = {.given.arena = reader->scratch};
    if (!find_labels(reader, items, labels, &taken))
        return false;
    for (int i = 0; i < items->count; i++) {
        const Json *const item = &items->items[i];
        list.label_is_given = labels[i] != NULL;
        list.label = labels[i] ? labels[i] : default_label(reader->scratch, &taken, i + 1);
        list.latest =
            (Constraint){.text = item->kind == JSON_TEXT ? keep_text(reader, item->text) : NULL,
                         .line = item->line};
        if (!read_repeated(reader, item, parse_constraint, read_member, &list))
            return false;
    }
    Model *const model = reader->model;
    model->constraint_count = list.count;
    model->constraints = NEW(reader->arena, Constraint, list.count);
    for (int i = 0; i < list.count; i++)
        model->constraints[i] = list.all[i];
    return true;
}
