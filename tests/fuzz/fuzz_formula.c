/* Any bytes, in each place where a formula may stand, and as the numbers after a flag. */
#include "tests/fuzz/fuzz.h"

/* As the contents of a JSON text. */
static const char *escaped(Arena *arena, const char *text) {
    char *const contents = NEW(arena, char, 2 * strlen(text) + 1), *end = contents;
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            *end++ = '\\';
        *end++ = (unsigned char)*text < ' ' ? ' ' : *text;
    }
    return contents;
}

static void try_problem(Arena *arena, const char *before, const char *text, const char *after) {
    const char *const problem =
        arena_format(arena,
                     "{\"parameters\": {\"N\": 3, \"c\": [1, \"N\", 3], \"A\": [[1, 2], [3]], "
                     "\"t[i]\": \"i/N\"},"
                     " \"variables\": [\"x[0:N]\", \"w[1:2, 1:N]\", \"y\", \"d\", \"x1\", \"α\"],"
                     " \"data\": {\"u\": [1, 2]}, \"residuals\": [\"y - u\"], %s\"%s\"%s}",
                     before, escaped(arena, text), after);
    check_problem_file("fuzz.json", (const uint8_t *)problem, strlen(problem));
}

static void try_formula(Arena *arena, const char *text) {
    try_problem(arena, "\"constraints\": [", text, "]");
    try_problem(arena,
                "\"constraints\": [\"s[N] = 0\"], \"define\": {\"s[0]\": 1, \"s[i]\": ", text, "}");
    try_problem(arena, "\"start\": {\"w[i,j]\": ", text, "}");
    try_problem(arena, "\"lower\": {", text, ": 0}");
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
