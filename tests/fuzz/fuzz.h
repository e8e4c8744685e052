/* What the targets for libFuzzer share. */
#ifndef KKT_TESTS_FUZZ_H
#define KKT_TESTS_FUZZ_H

#include "read/read.h"
#include "tape/census.h"
#include "tape/tape.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* C must read all of each literal, or the solve would use another number than was written. */
static inline void check_literal(const char *text) {
    char *end;
    (void)strtod(text, &end);
    assert(end > text && *end == '\0');
}

static inline void check_graph(Arena *arena, const Graph *graph, int variable_count, NodeId root) {
    for (int i = 0; i < graph->literal_count; i++)
        check_literal(graph->literals[i].text);
    assert(root >= 0 && root < graph->node_count);
    const Tape *const tape =
        tape_new(arena, graph, variable_count, (NodeList){&root, 1}, (NodeList){NULL, 0});
    assert(tape->entry_count - variable_count <=
           census_bound(arena, graph, variable_count).entries);
}

static inline void check_number(Number number) {
    if (number.text && !number.formula)
        check_literal(number.text);
}

static inline void check_model(Arena *arena, const Model *model) {
    for (int j = 0; j < model->variable_count; j++) {
        check_number(model->variables[j].start);
        check_number(model->variables[j].lower);
        check_number(model->variables[j].upper);
    }
    for (int i = 0; i < model->constraint_count; i++) {
        check_number(model->constraints[i].lower);
        check_number(model->constraints[i].upper);
    }
    if (model->hook.output_count == 0 && !graph_is_by_row(&model->graph, model->objective))
        check_graph(arena, &model->graph, model->variable_count, model->objective);
}

/* A problem file gives a sound model, or a message that says where it is at fault. */
static inline void check_problem_file(const char *path, const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {""};
    const Model *const model =
        read_problem_text(&arena, path, size ? (const char *)data : "", size, &error);
    if (model)
        check_model(&arena, model);
    else
        assert(strchr(error.message, ':'));
    arena_release(&arena);
}

#endif
