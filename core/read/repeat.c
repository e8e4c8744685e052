#include "read/repeat.h"

#include "read/expand/count.h"
#include "read/parse/formula.h"

/* An object's formula is parsed ahead, so that its sums are counted with the members. */
static bool parse_object(const Reader *reader, const Json *object, Statement *statement) {
    const Json *const formula = json_member(object, "formula");
    if (!read_for_key(reader, object, &statement->clause))
        return false;
    if (!statement->clause || !formula || formula->kind != JSON_TEXT)
        return true;
    Parser parser = reader_parser(reader, reader->scratch, formula->text, statement->clause);
    statement->sides = parse_whole(&parser, parse_sum);
    return statement->sides || locate_error(reader, formula);
}

static bool parse_text(const Reader *reader, const Json *text, bool (*parse)(Parser *, Statement *),
                       Statement *statement) {
    Parser parser = reader_parser(reader, reader->expander->transient, text->text, NULL);
    return parse(&parser, statement) || locate_error(reader, text);
}

/* A condition may leave few of many, so only a clause without one is refused ahead. */
static bool check_member_count(const Reader *reader, const Json *item, const Clause *clause) {
    return !clause || clause->condition ||
           count_terms(reader->expander, clause, NULL, NULL) <= MOST_MODEL_CONSTRAINTS ||
           refuse_value(reader, item, "the for clause has too many members: the limit is %d",
                        MOST_MODEL_CONSTRAINTS);
}

bool check_rows_of_member(const Reader *reader, const Repeat *repeat, NodeId function) {
    const Model *const model = reader->model;
    const bool has_members = repeat->statement.clause != NULL;
    if (!graph_is_by_row(&model->graph, function))
        return true;
    if (has_members && reader->expander->has_indexed_column)
        return refuse_value(reader, repeat->item,
                            "this takes a column by its index, and also names one with no index, "
                            "which would cross every member with every row; give each column its "
                            "index");
    if (repeat->member == 0 && (has_members || reader->expander->has_indexed_column))
        note_value(reader, repeat->item,
                   "names a column with no index, so each member of its for stands once for each "
                   "of the %d rows; for one row, write the column as y[i]",
                   model->data.row_count);
    return true;
}

static bool read_members(Reader *reader, Repeat repeat,
                         bool (*read_member)(Reader *reader, const Repeat *repeat)) {
    Repetition repetition = {.clause = repeat.statement.clause};
    if (!check_member_count(reader, repeat.item, repetition.clause))
        return false;
    Walk walk = walk_start(reader->expander, repeat.statement.clause, repeat.statement.sides);
    repeat.walk = &walk;
    reader->repetition = repetition.clause ? &repetition : NULL;
    bool read = true;
    reader->expander->has_indexed_column = false;
    for (; read && walk_next(&walk); repeat.member++)
        read = read_member(reader, &repeat);
    reader->repetition = NULL;
    if (repeat.member == 0)
        note_value(reader, repeat.item, "has no members, as its for clause is empty");
    return read && (!walk.is_refused || locate_error(reader, repeat.item));
}

bool read_repeated(Reader *reader, const Json *item, bool (*parse)(Parser *, Statement *),
                   bool (*read_member)(Reader *reader, const Repeat *repeat), void *context) {
    const Arena mark = *reader->expander->transient;
    Repeat repeat = {item, .context = context};
    const bool parsed = item->kind == JSON_TEXT ? parse_text(reader, item, parse, &repeat.statement)
                                                : item->kind != JSON_OBJECT ||
                                                      parse_object(reader, item, &repeat.statement);
    const bool read = parsed && read_members(reader, repeat, read_member);
    arena_rewind(reader->expander->transient, mark);
    return read;
}
