#include "read/expand/lookup.h"

#include "read/expand/decide.h"

#include <string.h>

bool find_subscripts(Expander *expander, const Syntax *reference, int *subscripts, int *count) {
    *count = 0;
    EACH_OPERAND (subscript, reference) {
        if (*count == MOST_SUBSCRIPTS)
            return REFUSE_AT(expander, subscript, "too many indices: the limit is %d",
                             MOST_SUBSCRIPTS);
        if (!decide_whole(expander, subscript, &subscripts[(*count)++]))
            return false;
    }
    return true;
}

bool refuse_rank(const Expander *expander, const Syntax *reference, int rank, int count) {
    return REFUSE_AT(expander, reference, "%s takes %d ind%s, not %d",
                     reference_name(expander, reference), rank, rank == 1 ? "ex" : "ices", count);
}

static bool refuse_outside(const Expander *expander, const Syntax *reference, const int *subscripts,
                           int count, int culprit, IndexRange range) {
    Arena *const arena = expander->scratch;
    return REFUSE_AT(expander, reference, "there is no %s: the index %d is outside the range %s",
                     member_name(arena, reference_name(expander, reference), subscripts, count),
                     subscripts[culprit], range_text(arena, range));
}

bool find_in_family(const Expander *expander, const Symbol *family, const int *subscripts,
                    int count, const Syntax *place, int *variable) {
    const Shape *const shape = family->shape;
    if (count != shape->rank) {
        const char *const name = reference_name(expander, place);
        return count == 0 && shape->rank == 1
                   ? REFUSE_AT(expander, place,
                               "%s is a family: name a member, as in %s[i], with for i = %s", name,
                               name, range_text(expander->scratch, shape->ranges[0]))
                   : refuse_rank(expander, place, shape->rank, count);
    }
    long offset = 0;
    for (int k = 0; k < count; k++) {
        const long position = range_position(shape->ranges[k], subscripts[k]);
        if (position == NOT_IN_RANGE)
            return refuse_outside(expander, place, subscripts, count, k, shape->ranges[k]);
        offset = offset * shape->ranges[k].count + position;
    }
    *variable = family->index + (int)offset;
    return true;
}

bool find_variable(Expander *expander, const Syntax *reference, int *variable) {
    int subscripts[MOST_SUBSCRIPTS], count;
    return find_subscripts(expander, reference, subscripts, &count) &&
           find_in_family(expander, &expander->scope->symbols[reference->number], subscripts, count,
                          reference, variable);
}

static const Symbol *symbol_of(const Expander *expander, const Syntax *reference) {
    return reference->kind == SYNTAX_SYMBOL ? &expander->scope->symbols[reference->number] : NULL;
}

bool names_list(const Expander *expander, const Syntax *reference) {
    const Symbol *const symbol = symbol_of(expander, reference);
    return symbol ? symbol->kind == SYMBOL_PARAMETER && symbol->index != NOT_YET_DEFINED &&
                        expander->parameters && expander->parameters[symbol->index].is_list
                  : reference->kind == SYNTAX_COLUMN;
}

bool check_plain(const Expander *expander, const Syntax *reference) {
    const Symbol *const symbol = symbol_of(expander, reference);
    if (symbol->index == NOT_YET_DEFINED)
        return REFUSE_AT(expander, reference, "\"%s\" is used before it is defined",
                         reference_name(expander, reference));
    return !reference->operands ||
           REFUSE_AT(expander, reference, "\"%s\" is %s with no indices",
                     reference_name(expander, reference), symbol_kind_name(symbol->kind));
}

static Item *column_as_list(Expander *expander, int number) {
    const Data *const data = &expander->model->data;
    if (!expander->columns)
        expander->columns = NEW(expander->scratch, Item, data->column_count);
    Item *const list = &expander->columns[number];
    if (list->is_list)
        return list;
    *list = (Item){.items = NEW(expander->scratch, Item, data->row_count),
                   .count = data->row_count,
                   .is_list = true};
    const char *text = data->columns[number].texts;
    for (int row = 0; row < data->row_count; row++, text += strlen(text) + 1)
        list->items[row] = (Item){.text = text, .value = data->columns[number].nearest[row]};
    return list;
}

Item *find_item(Expander *expander, const Syntax *reference) {
    const Symbol *const symbol = symbol_of(expander, reference);
    Item *item =
        symbol ? &expander->parameters[symbol->index] : column_as_list(expander, reference->number);
    int subscripts[MOST_SUBSCRIPTS], count;
    if (!find_subscripts(expander, reference, subscripts, &count))
        return NULL;
    expander->has_indexed_column |= !symbol && reference->indices;
    for (int k = 0; k < count; k++) {
        if (!item->is_list) {
            refuse_rank(expander, reference, k, count);
            return NULL;
        }
        if (subscripts[k] < 1 || subscripts[k] > item->count) {
            refuse_outside(expander, reference, subscripts, count, k,
                           (IndexRange){1, 1, item->count});
            return NULL;
        }
        item = &item->items[subscripts[k] - 1];
    }
    return item;
}

Item *find_number(Expander *expander, const Syntax *reference) {
    Item *const item = find_item(expander, reference);
    if (!item || !item->is_list)
        return item;
    const char *const name = reference_name(expander, reference);
    if (reference->operands)
        REFUSE_AT(expander, reference, "%s needs another index", name);
    else if (reference->kind == SYNTAX_COLUMN)
        REFUSE_AT(expander, reference,
                  "%s is a column, but one number is needed here: give every column of the formula "
                  "an index, as in %s[i], and add for i = 1:length(%s)",
                  name, name, name);
    else
        REFUSE_AT(expander, reference, "%s is a list, but one number is needed here: write %s[i]",
                  name, name);
    return NULL;
}

Item *find_list(Expander *expander, const Syntax *reference) {
    const Symbol *const symbol = symbol_of(expander, reference);
    Item *item = NULL;
    if (names_list(expander, reference)) {
        item = find_item(expander, reference);
        if (!item || item->is_list)
            return item;
    }
    if (symbol && symbol->index == NOT_YET_DEFINED && !symbol->rule)
        check_plain(expander, reference);
    else
        REFUSE_AT(expander, reference, "expected a list or a column here; a range is written 1:N");
    return NULL;
}

bool find_length(Expander *expander, const Syntax *reference, int *length) {
    const Symbol *const symbol = symbol_of(expander, reference);
    if (symbol && symbol->shape && symbol->shape->rank == 1 && !reference->operands) {
        *length = (int)symbol->shape->ranges[0].count;
        return true;
    }
    const Item *const list = find_list(expander, reference);
    *length = list ? list->count : 0;
    return list != NULL;
}
