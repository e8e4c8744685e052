#include "model/by_row.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    NodeId id, image; /* the image is for the current row */
    const char *text; /* of a column: the next row's literal */
    Term *terms;      /* of a sum: room for those of its image */
} Part;

typedef struct {
    Graph *graph;
    Part *parts; /* the nodes by row under the root, in the graph's order */
    int count;
} Template;

static int compare_parts(const void *a, const void *b) {
    return ((const Part *)a)->id - ((const Part *)b)->id;
}

/* A node's flag is lowered to mark it as found, since an array of marks would cost as much as the
 * whole graph. */
static void add_part(Arena *scratch, Template *self, NodeId id) {
    if (!graph_is_by_row(self->graph, id))
        return;
    self->graph->nodes[id].by_row = false;
    APPEND(scratch, self->parts, self->count, (Part){.id = id});
}

static Template find_template(Arena *scratch, Graph *graph, const Data *data, NodeId root) {
    Template self = {.graph = graph};
    add_part(scratch, &self, root);
    for (int p = 0; p < self.count; p++) {
        const NodeId id = self.parts[p].id;
        const Node node = graph->nodes[id];
        if (node.op == OP_COLUMN)
            self.parts[p].text = data->columns[node.a].texts;
        if (node.op == OP_SUM)
            self.parts[p].terms = NEW(scratch, Term, node.b);
        for (int k = 0; k < graph_operand_count(graph, id); k++) {
            add_part(scratch, &self, graph_operand(graph, id, k));
            if (node.op == OP_SUM)
                add_part(scratch, &self, graph->terms[node.a + k].factor);
        }
    }
    for (int p = 0; p < self.count; p++)
        graph->nodes[self.parts[p].id].by_row = true;
    if (self.count > 1)
        qsort(self.parts, (size_t)self.count, sizeof(Part), compare_parts);
    return self;
}

static NodeId image_of(const Template *self, NodeId id) {
    if (!graph_is_by_row(self->graph, id))
        return id;
    const Part key = {.id = id};
    const Part *const part =
        bsearch(&key, self->parts, (size_t)self->count, sizeof(Part), compare_parts);
    return part->image;
}

static NodeId spell_sum(const Template *self, Node sum, Term *terms) {
    Graph *const graph = self->graph;
    int count = 0;
    for (int t = 0; t < sum.b; t++) {
        Term term = graph->terms[sum.a + t];
        term.node = image_of(self, term.node);
        term.factor = image_of(self, term.factor);
        if (term.factor != NO_NODE && graph->nodes[term.node].degree == DEGREE_CONSTANT)
            term =
                (Term){graph_binary(graph, OP_MUL, term.factor, term.node), NO_NODE, term.negative};
        if (!graph_is_integer(graph, term.node, 0))
            terms[count++] = term;
    }
    return graph_sum(graph, terms, count);
}

/* Rounding keeps order, so it decides unless it makes two different texts equal. */
static NodeId spell_comparison(Graph *graph, Op op, NodeId a, NodeId b) {
    const Literal *const left = graph_as_literal(graph, a), *const right =
                                                                graph_as_literal(graph, b);
    if (!left || !right ||
        (left->nearest == right->nearest && a != b && !(left->whole && right->whole)))
        return graph_binary(graph, op, a, b);
    const bool holds = left->nearest == right->nearest
                           ? op != OP_LESS
                           : op != OP_EQUAL && left->nearest < right->nearest;
    return graph_literal(graph, holds ? "1" : "0", 1);
}

static NodeId spell_part(const Template *self, Part *part) {
    Graph *const graph = self->graph;
    const Node node = graph->nodes[part->id];
    if (node.op == OP_COLUMN) {
        const char *const text = part->text;
        const size_t length = strlen(text);
        part->text += length + 1;
        return graph_literal(graph, text, length);
    }
    if (node.op == OP_SUM)
        return spell_sum(self, node, part->terms);
    const NodeId a = image_of(self, node.a), b = image_of(self, node.b);
    if (b == NO_NODE)
        return graph_unary(graph, node.op, a);
    if (node.op >= OP_LESS && node.op <= OP_EQUAL)
        return spell_comparison(graph, node.op, a, b);
    if (node.op == OP_WHEN && graph_as_literal(graph, a))
        return graph_is_integer(graph, a, 0) ? a : b;
    return graph_binary(graph, node.op, a, b);
}

const NodeId *graph_for_each_row(Arena *scratch, Graph *graph, const Data *data, NodeId node) {
    const Template template = find_template(scratch, graph, data, node);
    NodeId *const rows = NEW(scratch, NodeId, data->row_count);
    for (int row = 0; row < data->row_count; row++) {
        for (int p = 0; p < template.count; p++)
            template.parts[p].image = spell_part(&template, &template.parts[p]);
        rows[row] = image_of(&template, node);
    }
    return rows;
}

NodeId graph_sum_over_rows(Arena *scratch, Graph *graph, const Data *data, NodeId node) {
    const NodeId *const rows = graph_for_each_row(scratch, graph, data, node);
    Term *const terms = NEW(scratch, Term, data->row_count);
    for (int row = 0; row < data->row_count; row++)
        terms[row] = (Term){rows[row], NO_NODE, false};
    return graph_sum(graph, terms, data->row_count);
}

bool has_residuals_by_row(const Model *model) {
    for (int i = 0; i < model->residual_count; i++)
        if (graph_is_by_row(&model->graph, model->residuals[i]))
            return true;
    return false;
}

int data_row_as_given(const Data *data, int row) {
    for (int k = 0; k < data->skipped_count && data->skipped[k] <= row; k++)
        row++;
    return row;
}
