/* Any bytes, as a problem file: its encoding, its JSON and the walk that makes a model of it. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    check_problem_file("fuzz.json", data, size);
    return 0;
}
