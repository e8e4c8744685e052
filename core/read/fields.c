#include "read/fields.h"

#include "read/expand/lookup.h"
#include "read/expand/walk.h"
#include "read/item.h"
#include "read/number.h"
#include "read/parse/clause.h"
#include "read/parse/formula.h"
#include "read/variables.h"

#include <stdlib.h>
#include <string.h>

typedef enum { FIELD_START, FIELD_LOWER, FIELD_UPPER, FIELD_COUNT } FieldId;

/* A value for the variables that a key covers. */
typedef struct {
    const Symbol *symbol; /* NULL for all the variables */
    const Clause *key;
    Item value;
    const Json *place; /* NULL in an option */
    int order;
} Entry;

/* Hands out an entry's numbers, one for each variable. */
typedef struct {
    const Reader *reader;
    FieldId field;
    const Item **items; /* those of a list, without its nesting; else NULL */
    int item_count;
    const Item *common;
    int taken;
    Number last;
} Supply;

static bool set_field(const Reader *reader, FieldId field, int j, Number number) {
    Variable *const variable = &reader->model->variables[j];
    if (field == FIELD_START && (is_infinity(number, 1) || is_infinity(number, -1)))
        return refuse(reader->error, "a start must be finite");
    *(field == FIELD_START   ? &variable->start
      : field == FIELD_LOWER ? &variable->lower
                             : &variable->upper) = number;
    return true;
}

static bool give_next(Supply *supply, int j) {
    const Item *const item = supply->common                       ? supply->common
                             : supply->taken < supply->item_count ? supply->items[supply->taken]
                                                                  : NULL;
    const bool is_same =
        supply->taken++ > 0 && supply->common && !(item->formula && item->formula->indices);
    if (!supply->common)
        supply->last = (Number){0};
    return !item || ((is_same || item_number(supply->reader, item, &supply->last)) &&
                     set_field(supply->reader, supply->field, j, supply->last));
}

/* A list of lists must have the shape of the family, so that one given the wrong way round is seen.
 */
static bool flatten(Supply *supply, const Item *list, const Shape *shape, int level) {
    const bool is_flat = level == 0 && (list->count == 0 || !list->items[0].is_list);
    if (!is_flat && (!shape || level == shape->rank))
        return refuse(supply->reader->error, "expected a number, not a list");
    if (!is_flat && list->count != shape->ranges[level].count)
        return refuse(supply->reader->error, "expected %ld items for index %d, not %d",
                      shape->ranges[level].count, level + 1, list->count);
    for (int k = 0; k < list->count; k++) {
        const Item *const item = &list->items[k];
        if (!item->is_list)
            APPEND(supply->reader->scratch, supply->items, supply->item_count, item);
        else if (!flatten(supply, item, is_flat ? NULL : shape, level + 1))
            return false;
    }
    return true;
}

/* A formula that is just the name of a list or a column stands for it. */
static const Item *list_or_number(Expander *expander, const Item *value) {
    const Syntax *const only = value->formula ? value->formula->operands : NULL;
    return only && !only->indices && names_list(expander, only) ? find_item(expander, only) : value;
}

static bool give_to_members(Supply *supply, const Entry *entry) {
    Expander *const expander = supply->reader->expander;
    const Syntax name = {.formula = entry->key->formula,
                         .place = first_token(entry->key->formula->text).start};
    int j;
    if (entry->key->count != entry->symbol->shape->rank)
        return find_in_family(expander, entry->symbol, NULL, entry->key->count, &name, &j);
    Walk walk = walk_key(expander, entry->key, entry->symbol->shape, entry->value.formula);
    while (walk_next(&walk))
        if (!find_in_family(expander, entry->symbol, walk.values, entry->key->count, &name, &j) ||
            !give_next(supply, j))
            return false;
    return !walk.is_refused;
}

static bool give_to_all(Supply *supply, const Symbol *symbol) {
    const int count =
        symbol ? (int)shape_size(symbol->shape) : supply->reader->model->variable_count;
    for (int j = 0; j < count; j++)
        if (!give_next(supply, (symbol ? symbol->index : 0) + j))
            return false;
    return true;
}

static bool apply_entry(const Reader *reader, FieldId field, const Entry *entry) {
    const bool is_bare = !entry->key || entry->key->count == 0;
    const Shape *const shape = entry->symbol ? entry->symbol->shape : NULL;
    if (!is_bare && !shape)
        return refuse(reader->error, "this variable is no family, and takes no index");
    const Item *const value = list_or_number(reader->expander, &entry->value);
    Supply supply = {reader, field, .common = value && !value->is_list ? value : NULL};
    if (!value || (value->is_list && !flatten(&supply, value, is_bare ? shape : NULL, 0)) ||
        !(is_bare ? give_to_all(&supply, entry->symbol) : give_to_members(&supply, entry)))
        return false;
    return supply.common || supply.taken == supply.item_count ||
           refuse(reader->error, "expected %d item%s, one for each variable, not %d", supply.taken,
                  supply.taken == 1 ? "" : "s", supply.item_count);
}

static int compare_entries(const void *left, const void *right) {
    const Entry *const a = left, *const b = right;
    const int difference = key_narrowness(a->key) - key_narrowness(b->key);
    return difference ? difference : a->order - b->order;
}

/* The narrower last, so that they win. */
static bool apply_entries(const Reader *reader, FieldId field, Entry *entries, int count) {
    if (count > 1)
        qsort(entries, (size_t)count, sizeof *entries, compare_entries);
    for (const Entry *entry = entries; entry < entries + count; entry++)
        if (!apply_entry(reader, field, entry))
            return entry->place && locate_error(reader, entry->place);
    return true;
}

static bool parse_target(const Reader *reader, Parser *parser, Entry *entry) {
    Token name;
    entry->key = parse_key(parser, &name);
    entry->symbol = entry->key ? variable_named(reader, name) : NULL;
    return entry->symbol != NULL;
}

static bool read_by_name(const Reader *reader, FieldId field, const Json *object) {
    Entry *const entries = NEW(reader->scratch, Entry, object->count);
    for (int k = 0; k < object->count; k++) {
        const Json *const member = &object->items[k];
        Parser parser = reader_parser(reader, reader->scratch, member->key, NULL);
        entries[k] = (Entry){.place = member, .order = k};
        if (!parse_target(reader, &parser, &entries[k]) || !parse_end(&parser))
            return locate_error(reader, member);
        if (!read_item(reader, member, entries[k].key, field != FIELD_START, &entries[k].value))
            return false;
    }
    return apply_entries(reader, field, entries, object->count);
}

static bool read_each(const Reader *reader, FieldId field, const Json *list) {
    if (!expect_row(reader, list))
        return false;
    for (int j = 0; j < list->count; j++) {
        Number number = {0};
        if (!(field == FIELD_START ? read_number_value : read_limit)(reader, &list->items[j],
                                                                     &number))
            return false;
        if (!set_field(reader, field, j, number))
            return locate_error(reader, &list->items[j]);
    }
    return true;
}

static bool read_field(const Reader *reader, FieldId field, const Json *value) {
    if (value->kind == JSON_OBJECT)
        return read_by_name(reader, field, value);
    if (value->kind == JSON_LIST)
        return read_each(reader, field, value);
    Entry all = {.place = value};
    return read_item(reader, value, NULL, field != FIELD_START, &all.value) &&
           apply_entries(reader, field, &all, 1);
}

bool start_is_by_name(const char *text) {
    const Token name = first_token(text);
    return has_subscripts(text) ||
           (name.kind == TOKEN_NAME && token_after(name).kind == TOKEN_EQUALS);
}

/* T=2,u=0,x[i]=i/N */
static bool take_named_start(const Reader *reader, const char *text) {
    Entry *entries = NULL;
    int count = 0;
    for (;;) {
        Parser parser = reader_parser(reader, reader->scratch, text, NULL);
        Entry entry = {.order = count};
        if (!parse_target(reader, &parser, &entry))
            return false;
        parser.given = clause_indices(entry.key);
        if (!(parser_accept(&parser, TOKEN_EQUALS) ||
              parser_refuse(&parser, "expected NAME=VALUE")) ||
            !parse_item(&parser, &entry.value))
            return false;
        APPEND(reader->scratch, entries, count, entry);
        if (!parser_accept(&parser, TOKEN_COMMA))
            return parse_end(&parser) && apply_entries(reader, FIELD_START, entries, count);
        text = parser.token.start;
    }
}

static bool take_start(const Reader *reader, const char *text) {
    if (start_is_by_name(text))
        return take_named_start(reader, text);
    Parser parser = reader_parser(reader, reader->scratch, text, NULL);
    Entry all = {0};
    return parse_items(&parser, &all.value) && apply_entry(reader, FIELD_START, &all);
}

/* A start by position is left to the settings, unless one by name follows that builds on it. */
static bool take_start_options(const Reader *reader, const Assignment *options, int count) {
    for (int k = 0; k < count; k++)
        if (strcmp(options[k].name, "start") == 0 && !take_start(reader, options[k].value))
            return refuse_option_value(reader, &options[k]);
    return true;
}

bool read_starts_and_bounds(Reader *reader, const Json *problem) {
    static const char *const keys[FIELD_COUNT] = {"start", "lower", "upper"};
    for (FieldId field = 0; field < FIELD_COUNT; field++) {
        const Json *const value = json_member(problem, keys[field]);
        if (value && !read_field(reader, field, value))
            return false;
    }
    const Model *const model = reader->model;
    const Assignment *const start = given_option(reader, "start");
    if (start && start_is_by_name(start->value) &&
        !(take_start_options(reader, model->options, model->option_count) &&
          take_start_options(reader, reader->input.options, reader->input.option_count)))
        return false;
    for (const Variable *x = model->variables; x < model->variables + model->variable_count; x++)
        if (!check_limits(reader, x->name, x->lower, x->upper))
            return false;
    return true;
}
