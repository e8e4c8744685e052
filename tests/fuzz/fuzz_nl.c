/* Any bytes, as an .nl file, text or binary. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    check_problem_file("fuzz.nl", data, size);
    return 0;
}
