/* After its header an .nl file is a series of segments, in any order, each begun by a letter. */
#include "base/decimal.h"
#include "model/compact.h"
#include "read/names.h"
#include "read/nl/expression.h"
#include "read/nl/header.h"
#include "read/nl/suffix.h"
#include "read/number.h"

#include <string.h>

/* The sum of an expression and of linear terms, which come in separate segments. */
typedef struct {
    Term *terms; /* with room for one more; NULL if no linear part is read */
    int term_count;
    NodeId expression;
    bool has_expression, has_terms;
} Function;

typedef struct {
    Scanner *in;
    Model *model;
    Arena *arena;
    NlOptions options;
    int objective; /* the one that is solved for, from 0; or −1 */
    NlHeader header;
    Expressions expressions;
    Function *constraints, *objectives;
    const char **duals; /* NULL if none are given */
    Number latest[3];   /* lower limit, start and upper limit, which the next often repeats */
    long jacobian_entries, gradient_entries;
    bool has_ranges, has_bounds;
} NlReader;

static void note_segment(Scanner *in, bool *seen, char key) {
    if (*seen)
        scan_refuse(in, "this %c segment repeats an earlier one", key);
    *seen = true;
}

static void read_expression(NlReader *reader, Function *function, char key) {
    note_segment(reader->in, &function->has_expression, key);
    if (scan_end(reader->in))
        function->expression = nl_read_expression(&reader->expressions);
}

static void read_terms(NlReader *reader, Function *function, int count) {
    Graph *const graph = &reader->model->graph;
    function->terms = NEW(reader->in->scratch, Term, count + 1);
    for (int k = 0; k < count && !reader->in->failed; k++) {
        const NodeId variable = nl_read_variable(&reader->expressions);
        const Word word = scan_real(reader->in);
        if (!scan_end(reader->in) || (word.length == 1 && *word.text == '0'))
            continue; /* the commonest case of what follows */
        const NodeId factor = graph_literal(graph, word.text, word.length);
        /* A zero only marks a variable of the expression. */
        if (!graph_is_integer(graph, factor, 0))
            function->terms[function->term_count++] =
                (Term){variable, graph_is_integer(graph, factor, 1) ? NO_NODE : factor, false};
    }
}

static NodeId function_node(const NlReader *reader, Function *function) {
    Graph *const graph = &reader->model->graph;
    const bool is_linear = graph_is_integer(graph, function->expression, 0);
    if (!function->terms)
        return is_linear ? graph_sum(graph, NULL, 0) : function->expression;
    if (!is_linear)
        function->terms[function->term_count++] = (Term){function->expression, NO_NODE, false};
    return graph_sum(graph, function->terms, function->term_count);
}

static void read_constraint(NlReader *reader) {
    const int i = scan_index(reader->in, reader->model->constraint_count, "constraint");
    if (!reader->in->failed)
        read_expression(reader, &reader->constraints[i], 'C');
}

static void read_objective(NlReader *reader) {
    const int i = scan_index(reader->in, reader->header.outline.objectives, "objective");
    const int sense = scan_integer(reader->in);
    if (sense != 0 && sense != 1)
        scan_refuse(reader->in, "an objective's sense is 0 or 1, not %d", sense);
    if (i == reader->objective)
        reader->model->goal =
            (sense != 0) != reader->options.reverses_sense ? GOAL_MAXIMIZE : GOAL_MINIMIZE;
    if (!reader->in->failed)
        read_expression(reader, &reader->objectives[i], 'O');
}

static void read_defined_variable(NlReader *reader) {
    Scanner *const in = reader->in;
    const int index = scan_index(in, reader->expressions.variable_count, "variable");
    if (reader->expressions.variables[index] != NO_NODE)
        scan_refuse(in, "variable %d is defined already", index);
    const int count = scan_count(in, "terms");
    scan_integer(in); /* where it is used */
    scan_end(in);
    Function function = {0};
    read_terms(reader, &function, count);
    function.expression = nl_read_expression(&reader->expressions);
    if (!in->failed)
        reader->expressions.variables[index] = function_node(reader, &function);
}

/* Returns the count of its entries. */
static int read_linear_part(NlReader *reader, Function *functions, int function_count, char key) {
    Scanner *const in = reader->in;
    const int i = scan_index(in, function_count, key == 'J' ? "constraint" : "objective");
    const int count = scan_count(in, "terms");
    if (in->failed)
        return 0;
    note_segment(in, &functions[i].has_terms, key);
    scan_end(in);
    read_terms(reader, &functions[i], count);
    return count;
}

/* `side` is −1 for a lower limit, 1 for an upper, and 0 for a value that must be finite. */
static Number read_value(NlReader *reader, int side) {
    Scanner *const in = reader->in;
    const Word word = scan_real(in);
    Number *const latest = &reader->latest[side + 1];
    if (!latest->text || strncmp(latest->text, word.text, word.length) != 0 ||
        latest->text[word.length]) {
        latest->text = arena_copy_text(reader->arena, word.text, word.length);
        latest->nearest = decimal_nearest(latest->text);
    }
    latest->line = in->encoding == NL_TEXT ? in->line : 0;
    const Number number = *latest;
    const double far = side < 0 ? reader->options.lowest : reader->options.highest;
    if (side != 0 &&
        (is_infinity(number, side) || (far != 0 && side * number.nearest >= side * far)))
        return (Number){0};
    if (is_infinity(number, 1) || is_infinity(number, -1))
        scan_refuse(in, "%s cannot stand here", number.text);
    return number;
}

static void read_limits(NlReader *reader, Number *lower, Number *upper) {
    switch (scan_key(reader->in)) {
    case '0':
        *lower = read_value(reader, -1);
        *upper = read_value(reader, 1);
        break;
    case '1': *upper = read_value(reader, 1); break;
    case '2': *lower = read_value(reader, -1); break;
    case '3': break;
    case '4': *lower = *upper = read_value(reader, 0); break;
    case '5': scan_refuse(reader->in, "kkt does not take complementarity constraints"); break;
    default: scan_refuse(reader->in, "expected another line of limits, which begins with 0 to 4");
    }
    scan_end(reader->in);
}

static void read_ranges(NlReader *reader) {
    const Model *const model = reader->model;
    note_segment(reader->in, &reader->has_ranges, 'r');
    scan_end(reader->in);
    for (int i = 0; i < model->constraint_count && !reader->in->failed; i++)
        read_limits(reader, &model->constraints[i].lower, &model->constraints[i].upper);
}

static void read_bounds(NlReader *reader) {
    const Model *const model = reader->model;
    note_segment(reader->in, &reader->has_bounds, 'b');
    scan_end(reader->in);
    for (int j = 0; j < model->variable_count && !reader->in->failed; j++)
        read_limits(reader, &model->variables[j].lower, &model->variables[j].upper);
}

static void read_start(NlReader *reader) {
    Scanner *const in = reader->in;
    for (int left = scan_count(in, "values"); scan_end(in) && left > 0; left--) {
        const int j = scan_index(in, reader->model->variable_count, "variable");
        reader->model->variables[j].start = read_value(reader, 0);
    }
}

static void read_duals(NlReader *reader) {
    Scanner *const in = reader->in;
    for (int left = scan_count(in, "values"); scan_end(in) && left > 0; left--) {
        const int i = scan_index(in, reader->model->constraint_count, "constraint");
        if (in->failed)
            return;
        if (!reader->duals)
            reader->duals = NEW(in->scratch, const char *, reader->model->constraint_count);
        reader->duals[i] = read_value(reader, 0).text;
    }
}

static void skip_column_counts(Scanner *in) {
    for (int left = scan_count(in, "columns"); scan_end(in) && left > 0; left--)
        scan_integer(in);
}

static void read_segment(NlReader *reader) {
    Scanner *const in = reader->in;
    const NlOutline *const outline = &reader->header.outline;
    switch (scan_key(in)) {
    case 'C': read_constraint(reader); break;
    case 'O': read_objective(reader); break;
    case 'V': read_defined_variable(reader); break;
    case 'J':
        reader->jacobian_entries +=
            read_linear_part(reader, reader->constraints, outline->constraints, 'J');
        break;
    case 'G':
        reader->gradient_entries +=
            read_linear_part(reader, reader->objectives, outline->objectives, 'G');
        break;
    case 'r': read_ranges(reader); break;
    case 'b': read_bounds(reader); break;
    case 'x': read_start(reader); break;
    case 'd': read_duals(reader); break;
    case 'k':
    case 'K': skip_column_counts(in); break;
    case 'S': nl_read_suffix(in, reader->arena, reader->objective, reader->model); break;
    case 'F': scan_refuse(in, "kkt does not take external functions"); break;
    case 'L': scan_refuse(in, "kkt does not take logical constraints"); break;
    default:
        scan_refuse(in,
                    "expected the letter of a segment; the one before may be longer than declared");
    }
}

static void check_functions(Scanner *in, const Function *functions, int count, char key) {
    for (int i = 0; i < count; i++)
        if (!functions[i].has_expression)
            scan_refuse(in, "the file is cut short, or damaged: segment %c%d is missing", key, i);
}

static void check_entries(Scanner *in, long found, int declared, char key) {
    if (found != declared)
        scan_refuse(
            in, "the file is %sdamaged: its %c segments have %ld terms, and its header declares %d",
            found < declared ? "cut short, or " : "", key, found, declared);
}

/* The format has no mark for its end, so only the header's counts can tell that all is there. */
static bool check_complete(const NlReader *reader) {
    Scanner *const in = reader->in;
    const NlHeader *const header = &reader->header;
    check_functions(in, reader->constraints, header->outline.constraints, 'C');
    check_functions(in, reader->objectives, header->outline.objectives, 'O');
    if (!reader->has_bounds || (!reader->has_ranges && header->outline.constraints > 0))
        scan_refuse(in, "the file is cut short, or damaged: segment %c is missing",
                    reader->has_bounds ? 'r' : 'b');
    check_entries(in, reader->jacobian_entries, header->jacobian_entries, 'J');
    check_entries(in, reader->gradient_entries, header->gradient_entries, 'G');
    return !in->failed;
}

/* A dual is the objective's slope by the limit: the multiplier, but negated when minimising. */
static void offer_duals(const NlReader *reader) {
    Model *const model = reader->model;
    size_t size = 1;
    for (int i = 0; i < model->constraint_count; i++)
        size += strlen(",-0") + (reader->duals[i] ? strlen(reader->duals[i]) : 0);
    char *const list = NEW(reader->arena, char, size), *end = list;
    double *const duals = NEW(reader->arena, double, model->constraint_count);
    model->suffixes.duals = duals;
    for (int i = 0; i < model->constraint_count; i++) {
        duals[i] = reader->duals[i] ? decimal_nearest(reader->duals[i]) : 0;
        end = stpcpy(stpcpy(end, i ? "," : ""), model->goal == GOAL_MAXIMIZE ? "" : "-");
        end = stpcpy(end, reader->duals[i] ? reader->duals[i] : "0");
    }
    APPEND(reader->arena, model->options, model->option_count,
           (Assignment){"start-multipliers", list, 0});
}

static void make_room(NlReader *reader) {
    Model *const model = reader->model;
    Arena *const scratch = reader->in->scratch;
    const int n = model->variable_count = reader->header.outline.variables;
    const int m = model->constraint_count = reader->header.outline.constraints;
    const int all = n + reader->header.defined_variables;
    model->variables = NEW(reader->arena, Variable, n);
    model->constraints = NEW(reader->arena, Constraint, m);
    reader->constraints = NEW(scratch, Function, m);
    reader->objectives = NEW(scratch, Function, reader->header.outline.objectives);
    reader->expressions =
        (Expressions){reader->in, &model->graph, NEW(scratch, NodeId, all), .variable_count = all};
    for (int j = 0; j < all; j++)
        reader->expressions.variables[j] =
            j < n ? graph_unlisted_variable(&model->graph, j) : NO_NODE;
    for (int j = 0; j < n; j++)
        model->variables[j] =
            (Variable){.name = numbered_name(reader->arena, 'x', j + 1), .start.text = "0"};
    for (int i = 0; i < m; i++)
        model->constraints[i].name = numbered_name(reader->arena, 'c', i + 1);
}

bool nl_read(Arena *scratch, Bytes bytes, NlOptions options, Model *model, Error *error) {
    Scanner in;
    NlReader reader = {.in = &in,
                       .model = model,
                       .arena = model->graph.arena,
                       .options = options,
                       .objective =
                           options.objective > 0 ? options.objective - 1 : options.objective};
    if (!scan_start(&in, scratch, model->file, bytes, error) ||
        !nl_read_header(&in, options.relaxes_integers, &reader.header))
        return false;
    if (options.objective > reader.header.outline.objectives)
        return refuse_at(error, model->file, 0,
                         "objno=%d asks for an objective, but the file has %d", options.objective,
                         reader.header.outline.objectives);
    model->suffixes.relaxed_integers = reader.header.integer_variables;
    model->graph.arena = scratch;
    make_room(&reader);
    while (scan_has_record(&in))
        read_segment(&reader);
    if (!check_complete(&reader))
        return false;
    for (int i = 0; i < model->constraint_count; i++)
        model->constraints[i].function = function_node(&reader, &reader.constraints[i]);
    model->objective = model->goal == GOAL_FEASIBLE
                           ? graph_literal(&model->graph, "0", 1)
                           : function_node(&reader, &reader.objectives[reader.objective]);
    model->graph = graph_compact(reader.arena, &model->graph);
    if (reader.duals)
        offer_duals(&reader);
    return true;
}
