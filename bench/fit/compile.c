/* Node k becomes vK, and its slope in variable j becomes dK_J if it is not 0 by form. The compiler
 * drops what is unused, and shares what is repeated. */
#include "bench/fit/compile.h"

#include <dlfcn.h>
#include <spawn.h>
#include <unistd.h>

#include "bench/measure.h"

/* The slope of v = f(a). */
static const char *const unary_slopes[OP_COUNT] = {[OP_EXP] = "v",
                                                   [OP_LOG] = "1/a",
                                                   [OP_LOG10] = "M_LOG10E/a",
                                                   [OP_SQRT] = "0.5/v",
                                                   [OP_ABS] = "copysign(1, a)",
                                                   [OP_SIN] = "cos(a)",
                                                   [OP_COS] = "-sin(a)",
                                                   [OP_TAN] = "1 + v*v",
                                                   [OP_ASIN] = "1/sqrt(1 - a*a)",
                                                   [OP_ACOS] = "-1/sqrt(1 - a*a)",
                                                   [OP_ATAN] = "1/(1 + a*a)",
                                                   [OP_SINH] = "cosh(a)",
                                                   [OP_COSH] = "sinh(a)",
                                                   [OP_TANH] = "1 - v*v",
                                                   [OP_ERF] = "M_2_SQRTPI*exp(-a*a)"};

typedef struct {
    FILE *out;
    const Model *model;
    bool *depends; /* for each node, on each variable */
} Writer;

static bool *depends(const Writer *writer, NodeId id, int j) {
    return &writer->depends[id * writer->model->variable_count + j];
}

static void write_coefficient(FILE *out, Term term) {
    fputs(term.negative ? " - " : " + ", out);
    if (term.factor != NO_NODE)
        fprintf(out, "v%d*", term.factor);
}

/* Starts the slope's definition at its first term. */
static void begin_term(const Writer *writer, NodeId id, int j) {
    if (!*depends(writer, id, j))
        fprintf(writer->out, ", d%d_%d =", id, j);
    *depends(writer, id, j) = true;
}

static void write_sum(const Writer *writer, NodeId id, const Term *terms, int count) {
    for (int k = 0; k < count; k++) {
        write_coefficient(writer->out, terms[k]);
        fprintf(writer->out, "v%d", terms[k].node);
    }
    for (int j = 0; j < writer->model->variable_count; j++)
        for (int k = 0; k < count; k++)
            if (*depends(writer, terms[k].node, j)) {
                begin_term(writer, id, j);
                write_coefficient(writer->out, terms[k]);
                fprintf(writer->out, "d%d_%d", terms[k].node, j);
            }
}

/* The macro OP gives the value, and OP_a and OP_b the slopes in the operands. */
static void write_operation(const Writer *writer, NodeId id, Node node) {
    const Literal *const exponent =
        node.op == OP_POW ? graph_as_literal(&writer->model->graph, node.b) : NULL;
    const char *const name = node.op == OP_MUL             ? "product"
                             : node.op == OP_DIV           ? "quotient"
                             : exponent && exponent->whole ? "whole_power"
                             : node.op == OP_POW           ? "power"
                                                           : op_name(node.op);
    const NodeId operands[] = {node.a, node.b};
    const bool is_unary = node.b == NO_NODE;
    if (is_unary)
        fprintf(writer->out, "%s(v%d)", node.op == OP_ABS ? "fabs" : name, node.a);
    else
        fprintf(writer->out, "%s(v%d, v%d)", name, node.a, node.b);
    for (int j = 0; j < writer->model->variable_count; j++)
        for (int k = 0; k < 2 - is_unary; k++)
            if (*depends(writer, operands[k], j)) {
                begin_term(writer, id, j);
                fprintf(writer->out, " + %s_%c(v%d, v%d, v%d)*d%d_%d", name, "ab"[k], id, node.a,
                        node.b, operands[k], j);
            }
}

static void write_node(const Writer *writer, NodeId id) {
    const Graph *const graph = &writer->model->graph;
    const Node node = graph->nodes[id];
    fprintf(writer->out, "const double v%d = ", id);
    if (node.op == OP_LITERAL) {
        fprintf(writer->out, "%a", graph->literals[node.a].nearest);
    } else if (node.op == OP_PI) {
        fputs("M_PI", writer->out);
    } else if (node.op == OP_COLUMN) {
        fprintf(writer->out, "columns[%d][i]", node.a);
    } else if (node.op == OP_VARIABLE) {
        fprintf(writer->out, "x[%d], d%d_%d = 1", node.a, id, node.a);
        *depends(writer, id, node.a) = true;
    } else if (node.op == OP_SUM) {
        write_sum(writer, id, &graph->terms[node.a], node.b);
    } else {
        write_operation(writer, id, node);
    }
    fputs(";\n", writer->out);
}

static void write_kernel(Arena *arena, FILE *out, const Model *model, bool jacobian) {
    const NodeId r = model->residuals[0];
    const Writer writer = {out, model, NEW(arena, bool, (r + 1) * model->variable_count)};
    fprintf(out,
            "void %s(int m, const double *restrict x, const double *const *columns,\n"
            "double *restrict out) {\nfor (int i = 0; i < m; i++) {\n",
            jacobian ? "jacobian" : "residuals");
    for (NodeId id = 0; id <= r; id++)
        write_node(&writer, id);
    if (!jacobian)
        fprintf(out, "out[i] = v%d;\n", r);
    for (int j = 0; jacobian && j < model->variable_count; j++)
        if (*depends(&writer, r, j))
            fprintf(out, "out[%dL*m + i] = d%d_%d;\n", j, r, j);
        else
            fprintf(out, "out[%dL*m + i] = 0;\n", j);
    fputs("}\n}\n", out);
}

static void write_macros(FILE *out) {
    fputs("#include <math.h>\n"
          "#define product(a, b) a*b\n"
          "#define product_a(v, a, b) b\n"
          "#define product_b(v, a, b) a\n"
          "#define quotient(a, b) a/b\n"
          "#define quotient_a(v, a, b) (1/b)\n"
          "#define quotient_b(v, a, b) (-v*(1/b))\n"
          "#define whole_power(a, b) __builtin_powi(a, (int)b)\n"
          "#define whole_power_a(v, a, b) b*__builtin_powi(a, (int)b - 1)\n"
          "#define power(a, b) pow(a, b)\n"
          "#define power_a(v, a, b) (b*v/a)\n"
          "#define power_b(v, a, b) v*log(a)\n",
          out);
    for (Op op = 0; op < OP_COUNT; op++)
        if (unary_slopes[op])
            fprintf(out, "#define %s_a(v, a, b) (%s)\n", op_name(op), unary_slopes[op]);
}

Compiled compile_model(const Model *model, const char *folder) {
    if (model->residual_count != 1 || !model->graph.nodes[model->residuals[0]].by_row ||
        model->parameter_count > 0 || model->hook.output_count > 0)
        give_up("%s: only one residual over data, with no parameters, is compiled", model->file);
    Arena arena = {0};
    char *const source = arena_format(&arena, "%s/model.c", folder);
    char *const object = arena_format(&arena, "%s/model.so", folder);
    FILE *const out = fopen(source, "w");
    if (!out)
        give_up("cannot write %s", source);
    write_macros(out);
    write_kernel(&arena, out, model, false);
    write_kernel(&arena, out, model, true);
    fclose(out);
    char *const words[] = {
        "cc", "-O3", "-fno-math-errno", "-shared", "-fPIC", "-o", object, source, "-lm", NULL};
    pid_t child;
    if (posix_spawnp(&child, words[0], NULL, NULL, words, environ) != 0)
        give_up("cannot run %s", words[0]);
    wait_for(child);
    Compiled compiled = {.library = dlopen(object, RTLD_NOW)};
    if (!compiled.library)
        give_up("%s", dlerror());
    *(void **)&compiled.residuals = dlsym(compiled.library, "residuals");
    *(void **)&compiled.jacobian = dlsym(compiled.library, "jacobian");
    arena_release(&arena);
    return compiled;
}
