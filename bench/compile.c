#include "bench/compile.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"
#include "bench/measure.h"
#include "engine/evaluate/constant.h"
#include "engine/evaluate/special_calculus.h"

/* The compiler's time grows as the square of a function's length, so a long one is cut up. */
enum { PIECE_STATEMENTS = 300 };

typedef struct {
    const char *parameters, *arguments;
} Signature;

static const Signature of_values = {
    "const double *restrict x, const double *const *columns, int row, double *restrict v",
    "x, columns, row, v"};
static const Signature of_slopes = {"const double *restrict v, double *restrict matrix",
                                    "v, matrix"};

/* C for the value V of an operation on A and B, and for its slopes by A and by B. */
typedef struct {
    const char *value, *slopes[2];
} Rule;

static const Rule rules[OP_COUNT] = {
    [OP_MUL] = {"A*B", {"B", "A"}},
    [OP_DIV] = {"A/B", {"1/B", "-V*(1/B)"}},
    [OP_POW] = {"pow(A, B)", {"A != 0 ? B*V/A : B*pow(A, B - 1)", "V != 0 ? V*log(A) : 0"}},
    [OP_HYPOT] = {"hypot(A, B)", {"V != 0 ? A/V : 0", "V != 0 ? B/V : 0"}},
    [OP_ATAN2] = {"atan2(A, B)", {"B/(A*A + B*B)", "-A/(A*A + B*B)"}},
    [OP_MIN] = {"A < B ? A : B", {"A == B ? 0.5 : A < B", "A == B ? 0.5 : B < A"}},
    [OP_MAX] = {"A > B ? A : B", {"A == B ? 0.5 : A > B", "A == B ? 0.5 : B > A"}},
    [OP_LESS] = {"A < B", {"0", "0"}},
    [OP_AT_MOST] = {"A <= B", {"0", "0"}},
    [OP_EQUAL] = {"A == B", {"0", "0"}},
    [OP_WHEN] = {"A != 0 ? B : 0", {"0", "A"}},
    [OP_EXP] = {"exp(A)", {"V"}},
    [OP_LOG] = {"log(A)", {"1/A"}},
    [OP_LOG10] = {"log10(A)", {"1/log(10)/A"}},
    [OP_SQRT] = {"sqrt(A)", {"0.5/V"}},
    [OP_ABS] = {"fabs(A)", {"(A > 0) - (A < 0)"}},
    [OP_SIN] = {"sin(A)", {"cos(A)"}},
    [OP_COS] = {"cos(A)", {"-sin(A)"}},
    [OP_TAN] = {"tan(A)", {"1 + V*V"}},
    [OP_ASIN] = {"asin(A)", {"1/sqrt(1 - A*A)"}},
    [OP_ACOS] = {"acos(A)", {"-1/sqrt(1 - A*A)"}},
    [OP_ATAN] = {"atan(A)", {"1/(1 + A*A)"}},
    [OP_SINH] = {"sinh(A)", {"cosh(A)"}},
    [OP_COSH] = {"cosh(A)", {"sinh(A)"}},
    [OP_TANH] = {"tanh(A)", {"1 - V*V"}},
    [OP_ASINH] = {"asinh(A)", {"1/sqrt(A*A + 1)"}},
    [OP_ACOSH] = {"acosh(A)", {"1/sqrt(A*A - 1)"}},
    [OP_ATANH] = {"atanh(A)", {"1/(1 - A*A)"}},
    [OP_ERF] = {"erf(A)", {"2/sqrt(acos(-1))*exp(-A*A)"}},
    [OP_ERFC] = {"erfc(A)", {"-2/sqrt(acos(-1))*exp(-A*A)"}},
    [OP_LOG1P] = {"log1p(A)", {"1/(1 + A)"}},
    [OP_EXPM1] = {"expm1(A)", {"V + 1"}},
    [OP_CBRT] = {"cbrt(A)", {"1/(3*V*V)"}},
    [OP_FLOOR] = {"floor(A)", {"0"}},
    [OP_CEIL] = {"ceil(A)", {"0"}}};
static const Rule whole_power = {"__builtin_powi(A, B)", {"B*__builtin_powi(A, B - 1)"}};

/* What libm lacks is kkt's own, called with the number K of the operation. */
static const Rule special = {"special_value(K, A)", {"special_slope(K, A, V)"}};

static const char prelude[] =
    "#include <math.h>\n"
    "#include <string.h>\n"
    "double (*special_value)(int, double), (*special_slope)(int, double, double);\n";

static const Rule *rule_of(const Graph *graph, const Node *node) {
    const Literal *const exponent = node->op == OP_POW ? graph_as_literal(graph, node->b) : NULL;
    return exponent && exponent->whole ? &whole_power
           : rules[node->op].value     ? &rules[node->op]
                                       : &special;
}

static bool varies(const Source *source, NodeId id) {
    return source->graph->nodes[id].degree != DEGREE_CONSTANT;
}

static bool is_known(const Source *source, NodeId id) {
    return !varies(source, id) && !source->graph->nodes[id].by_row;
}

Source *source_new(Arena *arena, const Graph *graph, int n, const double *parameters) {
    Source *const source = NEW(arena, Source, 1);
    *source = (Source){
        .arena = arena, .graph = graph, .n = n, .constants = NEW(arena, double, graph->node_count)};
    for (NodeId id = 0; id < graph->node_count; id++) {
        if (is_known(source, id))
            source->constants[id] = constant_node(graph, id, source->constants, parameters);
        else
            source->has_branches |= op_is_piecewise((int)graph->nodes[id].op);
    }
    source->out = open_memstream(&source->text, &source->length);
    if (!source->out)
        give_up("out of memory");
    fprintf(source->out, "%sstatic double a[%d];\n", prelude, graph->node_count);
    return source;
}

static void begin_function(Source *source, const char *name, const Signature *signature) {
    fprintf(source->out, "void %s(%s) {\n", name, signature->parameters);
    source->statements = 0;
}

/* Goes on in a new function if this one is long. */
static void cut_if_long(Source *source, const Signature *signature) {
    if (source->statements < PIECE_STATEMENTS)
        return;
    const char *const name = arena_format(source->arena, "piece%d", source->pieces++);
    fprintf(source->out,
            "__attribute__((noinline, visibility(\"hidden\"))) void %s(%s);\n%s(%s);\n}\n", name,
            signature->parameters, name, signature->arguments);
    begin_function(source, name, signature);
}

static void write_operand(const Source *source, NodeId id) {
    const double constant = source->constants[id];
    if (!is_known(source, id))
        fprintf(source->out, "v[%d]", id);
    else if (isfinite(constant))
        fprintf(source->out, "(%a)", constant);
    else
        fputs(isnan(constant) ? "NAN" : constant > 0 ? "INFINITY" : "(-INFINITY)", source->out);
}

static void write_formula(const Source *source, const char *formula, NodeId id) {
    const Node *const node = &source->graph->nodes[id];
    for (const char *at = formula; *at; at++)
        switch (*at) {
        case 'A': write_operand(source, node->a); break;
        case 'B': write_operand(source, node->b); break;
        case 'V': write_operand(source, id); break;
        case 'K': fprintf(source->out, "%d", (int)node->op); break;
        default: fputc(*at, source->out);
        }
}

/* The sign and the factor of a term, for something to follow. */
static void write_coefficient(const Source *source, const Term *term) {
    fputs(term->negative ? " - " : " + ", source->out);
    if (term->factor != NO_NODE) {
        write_operand(source, term->factor);
        fputc('*', source->out);
    }
}

static void write_value(const Source *source, NodeId id) {
    const Node *const node = &source->graph->nodes[id];
    fprintf(source->out, "v[%d] = ", id);
    if (is_known(source, id))
        write_operand(source, id);
    else if (node->op == OP_COLUMN)
        fprintf(source->out, "columns[%d][row]", node->a);
    else if (node->op == OP_VARIABLE)
        fprintf(source->out, "x[%d]", node->a);
    else if (node->op != OP_SUM)
        write_formula(source, rule_of(source->graph, node)->value, id);
    else
        for (int k = 0; k < node->b; k++) {
            write_coefficient(source, &source->graph->terms[node->a + k]);
            write_operand(source, graph_operand(source->graph, id, k));
        }
    fputs(";\n", source->out);
}

static void mark_operands(const Source *source, NodeId id, bool *needed) {
    const Graph *const graph = source->graph;
    const Node *const node = &graph->nodes[id];
    for (int k = 0; k < graph_operand_count(graph, id); k++) {
        const NodeId operand = graph_operand(graph, id, k);
        const NodeId factor = node->op == OP_SUM ? graph->terms[node->a + k].factor : NO_NODE;
        needed[operand] |= !is_known(source, operand);
        if (graph_is_by_row(graph, factor))
            needed[factor] = true;
    }
}

void source_add_values(Source *source, const NodeId *functions, int count) {
    const int node_count = source->graph->node_count;
    bool *const needed = NEW(source->arena, bool, node_count);
    for (int i = 0; i < count; i++)
        needed[functions[i]] = true;
    for (NodeId id = node_count - 1; id >= 0; id--)
        if (needed[id])
            mark_operands(source, id, needed);
    begin_function(source, "values", &of_values);
    for (NodeId id = 0; id < node_count; id++)
        if (needed[id]) {
            cut_if_long(source, &of_values);
            write_value(source, id);
            source->statements += 1 + graph_operand_count(source->graph, id) / 2;
        }
    fputs("}\n", source->out);
}

/* Passes the adjoint of a node on to that of its operand k. `has_adjoint` says which exist yet. */
static void write_adjoint(Source *source, NodeId id, int k, bool *has_adjoint) {
    const Node *const node = &source->graph->nodes[id];
    const NodeId operand = graph_operand(source->graph, id, k);
    fprintf(source->out, "a[%d] %s ", operand, has_adjoint[operand] ? "+=" : "=");
    has_adjoint[operand] = true;
    if (node->op == OP_SUM) {
        write_coefficient(source, &source->graph->terms[node->a + k]);
    } else {
        if (source->has_branches) /* one that is not taken may be undefined */
            fprintf(source->out, "a[%d] == 0 ? 0 : ", id);
        fputc('(', source->out);
        write_formula(source, rule_of(source->graph, node)->slopes[k], id);
        fputs(")*", source->out);
    }
    fprintf(source->out, "a[%d];\n", id);
    source->statements++;
}

static bool sweep_is_short(const Source *source, NodeId function) {
    bool *const needed = NEW(source->arena, bool, function + 1);
    needed[function] = true;
    int edges = 0;
    for (NodeId id = function; id >= 0; id--)
        if (needed[id]) {
            mark_operands(source, id, needed);
            edges += graph_operand_count(source->graph, id);
        }
    return edges <= 2 * PIECE_STATEMENTS;
}

/* A short sweep is never cut, and has adjoints of its own, which can stay in registers. */
static void write_gradient(Source *source, const Term *function, long first_entry) {
    const Graph *const graph = source->graph;
    const Arena mark = *source->arena;
    const NodeId root = function->node;
    const bool is_short = sweep_is_short(source, root);
    bool *const has_adjoint = NEW(source->arena, bool, root + 1);
    has_adjoint[root] = varies(source, root);
    cut_if_long(source, &of_slopes);
    if (is_short)
        fprintf(source->out, "{\ndouble a[%d];\n", root + 1);
    fprintf(source->out, "a[%d] = %d;\n", root, function->negative ? -1 : 1);
    for (NodeId id = root; id >= 0; id--) {
        if (!has_adjoint[id])
            continue;
        if (graph->nodes[id].op == OP_VARIABLE)
            fprintf(source->out, "matrix[%ld] = a[%d];\n", first_entry + graph->nodes[id].a, id);
        for (int k = 0; k < graph_operand_count(graph, id); k++) {
            if (!is_short)
                cut_if_long(source, &of_slopes);
            if (varies(source, graph_operand(graph, id, k)))
                write_adjoint(source, id, k, has_adjoint);
        }
    }
    if (is_short)
        fputs("}\n", source->out);
    arena_rewind(source->arena, mark);
}

void source_add_slopes(Source *source, const char *name, const Term *functions, int count) {
    begin_function(source, name, &of_slopes);
    fprintf(source->out, "memset(matrix, 0, sizeof(double)*%d*%d);\n", count, source->n);
    for (int i = 0; i < count; i++)
        write_gradient(source, &functions[i], (long)i * source->n);
    fputs("}\n", source->out);
}

static void compile(const Source *source, char *library) {
    char *const file = arena_format(source->arena, "%s.c", library);
    char *const draft = arena_format(source->arena, "%s.%d", library, (int)getpid());
    FILE *const out = fopen(file, "w");
    if (!out || fputs(source->text, out) < 0 || fclose(out) != 0)
        give_up("cannot write %s", file);
    char *const words[] = {"cc",
                           "-O3",
                           "-fno-math-errno",
                           "-fno-semantic-interposition",
                           "-shared",
                           "-fPIC",
                           "-o",
                           draft,
                           file,
                           "-lm",
                           NULL};
    pid_t child;
    if (posix_spawnp(&child, words[0], NULL, NULL, words, environ) != 0)
        give_up("cannot run %s", words[0]);
    wait_for(child);
    if (rename(draft, library) != 0)
        give_up("cannot write %s", library);
}

void *source_load(Source *source) {
    fclose(source->out);
    char *const program = realpath("/proc/self/exe", NULL);
    if (!program)
        give_up("cannot find this program's folder");
    const char *const folder = arena_format(source->arena, "%.*s/compiled",
                                            (int)(strrchr(program, '/') - program), program);
    free(program);
    mkdir(folder, 0777);
    char *const path = arena_format(source->arena, "%s/%016" PRIx64 ".so", folder,
                                    hash_text(source->text, source->length));
    if (access(path, R_OK) != 0)
        compile(source, path);
    free(source->text);
    void *const library = dlopen(path, RTLD_NOW);
    if (!library)
        give_up("%s", dlerror());
    *(double (**)(int, double))dlsym(library, "special_value") = special_function_value;
    *(double (**)(int, double, double))dlsym(library, "special_slope") = special_function_slope;
    return library;
}
