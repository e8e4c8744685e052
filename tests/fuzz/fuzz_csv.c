/* Any bytes as a data file: they are refused with a message, or give finite numbers that agree with
 * their literals. */
#include "read/literal.h"
#include "read/read.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static bool is_sound(const DataColumn *column, int rows) {
    const char *text = column->texts;
    for (int row = 0; row < rows; row++, text += strlen(text) + 1) {
        const char *const size = text + (*text == '-');
        if (!*size || literal_length(size) != strlen(size) || !isfinite(column->nearest[row]) ||
            column->nearest[row] != strtod(text, NULL))
            return false;
    }
    return rows > 0;
}

static void try_problem(const char *problem, Source data) {
    Arena arena = {0};
    Error error = {""};
    const Model *const model =
        read_input(&arena, (Input){{"p.json", problem, strlen(problem)}, .data = data}, &error);
    if (!model && !*error.message)
        abort();
    for (int k = 0; model && k < model->data.column_count; k++)
        if (!is_sound(&model->data.columns[k], model->data.row_count))
            abort();
    arena_release(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    const Source data = {"d.csv", length ? (const char *)bytes : "", length};
    try_problem("{\"variables\": [\"a\"], \"residuals\": [\"a*x - y\"]}", data);
    try_problem("{\"variables\": [\"a\"], \"residuals\": [\"a - time\"]}", data);
    return 0;
}
