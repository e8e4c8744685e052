#include "bench/family.h"

#include <stdlib.h>

#include "base/random.h"

void family_load(Case *c, int n, bool bounded, const char *method) {
    char *text;
    size_t length;
    FILE *const out = open_memstream(&text, &length);
    if (!out)
        give_up("out of memory");
    Random random = {1};
    fprintf(out, "{\"variables\": %d, \"start\": 1, %s \"minimize\": \"", n,
            bounded ? "\"lower\": -0.2," : "");
    for (int j = 1; j <= n; j++)
        fprintf(out, "(x%d - (%g))^4 + x%d^2 + ", j,
                (double)random_between(&random, -1000, 1000) / 1000, j);
    fputs("log(exp(x1)", out);
    for (int j = 2; j <= n; j++)
        fprintf(out, " + exp(x%d)", j);
    fputs(")\", \"constraints\": [\"x1", out);
    for (int j = 2; j <= n; j++)
        fprintf(out, " + x%d", j);
    fputs(" = 0\"]}", out);
    fclose(out);
    case_load(c, "family", text,
              (Assignment[]){{"method", method, 0}, {"time-limit", "10", 0}, {0}});
    free(text);
}
