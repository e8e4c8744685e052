#include "engine/evaluate/oracle.h"

#include <math.h>

#include "base/hash.h"

/* A hook's answers are forgotten only past this. */
enum { MEMO_BYTES = 64 * 1024 * 1024, MEMO_BUCKETS = 1 << 14 };

/* A ring of the latest points with their values, chained by hash. Entries count from 1. */
struct Memo {
    long count, room;
    real *entries;
    long *newest, *older;
};

static Memo *memo_new(Arena *arena, int n, int count, bool is_dear) {
    const long least = 4L * n + 16; /* a point, and all that its slopes need */
    const long fitting = MEMO_BYTES / ((long)(n + count + 1) * (long)sizeof(real));
    Memo *const memo = NEW(arena, Memo, 1);
    memo->room = is_dear && fitting > least ? fitting : least;
    memo->entries = NEW_MATRIX(arena, memo->room, n + count);
    memo->newest = NEW(arena, long, MEMO_BUCKETS);
    memo->older = NEW(arena, long, memo->room);
    return memo;
}

static NodeId *hook_nodes(Arena *arena, const Model *model) {
    NodeId *const nodes = NEW(arena, NodeId, model->hook.output_count);
    for (int k = 0; k < model->hook.output_count; k++)
        nodes[k] = NO_NODE;
    for (NodeId id = 0; id < model->graph.node_count; id++)
        if (model->graph.nodes[id].op == OP_OUTPUT)
            nodes[model->graph.nodes[id].a] = id;
    return nodes;
}

static void list_function(Oracle *oracle, bool *listed, NodeId node) {
    const Node *const function = &oracle->model->graph.nodes[node];
    if (function->degree > DEGREE_LINEAR && !function->by_row && !listed[node])
        APPEND(oracle->arena, oracle->nodes, oracle->count, node);
    listed[node] = true;
}

static void use_whole_functions(Oracle *oracle, const real *parameters) {
    const Model *const model = oracle->model;
    const NodeList outputs = {oracle->nodes, oracle->count};
    bool *const listed = NEW(oracle->arena, bool, model->graph.node_count);
    oracle->nodes = NULL;
    oracle->count = 0;
    if (model->goal != GOAL_RESIDUALS)
        list_function(oracle, listed, model->objective);
    for (int i = 0; i < model->residual_count; i++)
        list_function(oracle, listed, model->residuals[i]);
    for (int i = 0; i < model->constraint_count; i++)
        list_function(oracle, listed, model->constraints[i].function);
    oracle->functions = NEW(oracle->arena, Machine, 1);
    machine_start(oracle->functions, oracle->arena,
                  tape_new(oracle->arena, &model->graph, oracle->n,
                           (NodeList){oracle->nodes, oracle->count}, outputs),
                  parameters);
    oracle->functions->opaque.values = oracle->hook_outputs;
}

Oracle *oracle_new(Arena *arena, const Model *model, const real *parameters, Hook *hook,
                   bool whole_functions) {
    const int outputs = model->hook.output_count;
    Oracle *const oracle = NEW(arena, Oracle, 1);
    *oracle = (Oracle){.arena = arena,
                       .model = model,
                       .n = model->variable_count,
                       .count = outputs,
                       .nodes = hook_nodes(arena, model),
                       .hook = hook,
                       .answers = NEW(arena, Answer, outputs),
                       .hook_outputs = NEW(arena, real, outputs)};
    if (whole_functions)
        use_whole_functions(oracle, parameters);
    oracle->memo = memo_new(arena, oracle->n, oracle->count, hook != NULL);
    return oracle;
}

static int significant_digits(const char *literal) {
    int digits = 0;
    for (literal += strspn(literal, "+-0."); *literal && !strchr("eE", *literal); literal++)
        digits += *literal != '.';
    return digits;
}

static void call_hook(Oracle *oracle, const real *x) {
    if (oracle->outcome == HOOK_ANSWERED) {
        const Arena mark = *oracle->arena;
        Value *const point = NEW(oracle->arena, Value, oracle->n);
        for (int j = 0; j < oracle->n; j++)
            point[j] = to_value(oracle->arena, x[j]);
        oracle->outcome = hook_call(oracle->hook, point, oracle->answers, &oracle->error);
        arena_rewind(oracle->arena, mark);
    }
    for (int k = 0; k < oracle->model->hook.output_count; k++) {
        const Answer answer =
            oracle->outcome == HOOK_ANSWERED ? oracle->answers[k] : (Answer){(double)NAN, NULL};
        oracle->hook_outputs[k] = answer.text ? from_text(answer.text, answer.nearest)
                                              : from_value((Value){answer.nearest, NULL});
        if (answer.text && significant_digits(answer.text) > oracle->digits)
            oracle->digits = significant_digits(answer.text);
    }
}

static void compute(Oracle *oracle, const real *x, real *values) {
    oracle->calls += oracle->outcome == HOOK_ANSWERED;
    if (oracle->hook)
        call_hook(oracle, x);
    if (oracle->functions)
        machine_values(oracle->functions, x);
    for (int k = 0; k < oracle->count; k++)
        values[k] = oracle->functions ? oracle->functions->value[oracle->nodes[k]]
                                      : oracle->hook_outputs[k];
}

static long *bucket_of(const Memo *memo, int n, const real *x) {
    uint64_t hash = 0;
    for (int j = 0; j < n; j++) {
        const double nearest = to_double(x[j]) + 0.0; /* −0 is 0 */
        hash = 31 * hash + hash_text((const char *)&nearest, sizeof nearest);
    }
    return &memo->newest[hash % MEMO_BUCKETS];
}

/* How many of the variables the values depend on, so that a hook is not called for the others. */
static int input_count(const Oracle *oracle) {
    const int inputs = oracle->model->hook.input_count;
    return inputs && !oracle->functions ? inputs : oracle->n;
}

void oracle_ask(Oracle *oracle, const real *x, real *values) {
    Memo *const memo = oracle->memo;
    const int n = oracle->n;
    long *const bucket = bucket_of(memo, input_count(oracle), x);
    for (long e = *bucket; e > 0 && e > memo->count - memo->room; e = memo->older[e % memo->room]) {
        const real *const entry = ROW(memo->entries, e % memo->room, n + oracle->count);
        if (all_equal(input_count(oracle), entry, x)) {
            copy(oracle->count, entry + n, values);
            return;
        }
    }
    compute(oracle, x, values);
    const long place = ++memo->count % memo->room;
    copy(n, x, ROW(memo->entries, place, n + oracle->count));
    copy(oracle->count, values, ROW(memo->entries, place, n + oracle->count) + n);
    memo->older[place] = *bucket;
    *bucket = memo->count;
}

const real *oracle_exact_slopes(Oracle *oracle, const real *x) {
    if (oracle->hook)
        return NULL;
    if (!oracle->exact_slopes)
        oracle->exact_slopes = NEW_MATRIX(oracle->arena, oracle->count, oracle->n);
    machine_values(oracle->functions, x);
    machine_gradients(oracle->functions);
    for (int k = 0; k < oracle->count; k++)
        machine_scatter(oracle->functions, oracle->nodes[k], ONE,
                        ROW(oracle->exact_slopes, k, oracle->n));
    return oracle->exact_slopes;
}
