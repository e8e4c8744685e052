/* Any bytes, as a formula and as the numbers after a flag. */
#include "read/formula.h"
#include "tests/fuzz/fuzz.h"

static void try_formula(Arena *arena, const char *text) {
    static const char *const names[] = {"x", "y", "d", "x1", "x2", "α", "radius", "height"};
    enum { COUNT = sizeof names / sizeof *names };
    Error error = {""};
    Scope scope = {.names.arena = arena};
    for (int j = 0; j < COUNT; j++)
        scope_declare(&scope, names[j], (Symbol){SYMBOL_VARIABLE, j}, &error);
    Graph graph = {.arena = arena};
    Parser parser = parser_start(&graph, &scope, text, &error);
    const NodeId root = parse_sum(&parser);
    if (root != NO_NODE && parse_end(&parser))
        check_graph(arena, &graph, COUNT, root);
    else
        assert(strchr(error.message, '^'));
}

static void try_numbers(Arena *arena, const char *text) {
    const Model model = {.parameters = (Parameter[]){{.name = "a"}, {.name = "b"}},
                         .parameter_count = 2};
    Error error = {""};
    NumberList list = {0};
    if (!read_number_list(arena, text, &model, 1, &list, &error))
        assert(strchr(error.message, '^'));
    for (int i = 0; i < list.count; i++)
        check_number(list.items[i]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    const char *const text = arena_copy_text(&arena, (const char *)data, size);
    try_formula(&arena, text);
    try_numbers(&arena, text);
    arena_release(&arena);
    return 0;
}
