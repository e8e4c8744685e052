#include "sparse/ordering.h"

#include <dlfcn.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <suitesparse/amd.h>

/* amd_2 is AMD without the checks and copies, and works in memory that it is given. */
void order_by_degree(Arena *arena, const Adjacency *graph, int *order) {
    enum { WORK_VECTORS = 6 };
    const Arena mark = *arena;
    const int n = graph->nodes, size = graph->start[n];
    const size_t room = (size_t)size + (size_t)size / 5 + 2 * (size_t)n;
    int *const lists = NEW(arena, int, countable(room));
    int *const start = NEW(arena, int, n), *const length = NEW(arena, int, n);
    int *work[WORK_VECTORS];
    for (int k = 0; k < WORK_VECTORS; k++)
        work[k] = NEW(arena, int, n);
    memcpy(lists, graph->neighbour, (size_t)size * sizeof(int));
    for (int v = 0; v < n; v++) {
        start[v] = graph->start[v];
        length[v] = graph->start[v + 1] - start[v];
    }
    if (n > 0)
        amd_2(n, start, lists, length, (int)room, size, work[0], work[1], order, work[2], work[3],
              work[4], work[5], NULL, NULL);
    arena_rewind(arena, mark);
}

typedef int SetDefaultOptions(int *options);
typedef int NodeNd(int *nodes, int *start, int *neighbour, int *weight, int *options, int *order,
                   int *place);
enum { METIS_OPTIONS = 40, METIS_OK = 1 };

/* METIS may be built with integers of 64 bits, and then sets twice as many bytes of options. */
static bool takes_ints(void *library) {
    SetDefaultOptions *set_defaults = NULL;
    *(void **)&set_defaults = dlsym(library, "METIS_SetDefaultOptions");
    _Alignas(int64_t) int options[2 * METIS_OPTIONS] = {0};
    return set_defaults && set_defaults(options) == METIS_OK && options[METIS_OPTIONS] == 0;
}

static NodeNd *load_metis(void) {
    void *const library = dlopen("libmetis.so.5", RTLD_LAZY);
    NodeNd *node_nd = NULL;
    if (library && takes_ints(library))
        *(void **)&node_nd = dlsym(library, "METIS_NodeND");
    return node_nd;
}

/* METIS seeds and draws from the C library's one generator, so calls take turns. It also borrows
 * SIGTERM for its errors, and gives the handler back without its flags. */
static bool call_metis(NodeNd *node_nd, Adjacency *graph, int *order, int *place) {
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    sigset_t held, before;
    struct sigaction handler;
    sigemptyset(&held);
    sigaddset(&held, SIGTERM);
    pthread_mutex_lock(&turn);
    pthread_sigmask(SIG_BLOCK, &held, &before);
    sigaction(SIGTERM, NULL, &handler);
    const int status =
        node_nd(&graph->nodes, graph->start, graph->neighbour, graph->weight, NULL, order, place);
    sigaction(SIGTERM, &handler, NULL);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_mutex_unlock(&turn);
    return status == METIS_OK;
}

/* The graph without the nodes that AMD would call dense, which go to the end of `order`. Its
 * `unknown` gives each node's number in the whole. */
static Adjacency set_dense_aside(Arena *arena, const Adjacency *graph, int *order) {
    const int n = graph->nodes;
    const double most = AMD_DEFAULT_DENSE * sqrt(n);
    Adjacency rest = {.start = NEW(arena, int, n + 1),
                      .neighbour = NEW(arena, int, graph->start[n]),
                      .weight = NEW(arena, int, n),
                      .unknown = NEW(arena, int, n)};
    int *const renamed = NEW(arena, int, n);
    for (int v = 0, end = n; v < n; v++) {
        renamed[v] = graph->start[v + 1] - graph->start[v] > most ? -1 : rest.nodes++;
        *(renamed[v] < 0 ? &order[--end] : &rest.unknown[renamed[v]]) = v;
    }
    for (int u = 0, size = 0; u < rest.nodes; u++) {
        const int v = rest.unknown[u];
        for (int e = graph->start[v]; e < graph->start[v + 1]; e++)
            if (renamed[graph->neighbour[e]] >= 0)
                rest.neighbour[size++] = renamed[graph->neighbour[e]];
        rest.start[u + 1] = size;
        rest.weight[u] = graph->weight[v];
    }
    return rest;
}

bool order_by_dissection(Arena *arena, const Adjacency *graph, int *order) {
    NodeNd *const node_nd = load_metis();
    if (!node_nd)
        return false;
    const Arena mark = *arena;
    Adjacency rest = set_dense_aside(arena, graph, order);
    const bool done = rest.start[rest.nodes] > 0 &&
                      call_metis(node_nd, &rest, order, NEW(arena, int, rest.nodes));
    for (int k = 0; done && k < rest.nodes; k++)
        order[k] = rest.unknown[order[k]];
    arena_rewind(arena, mark);
    return done;
}
