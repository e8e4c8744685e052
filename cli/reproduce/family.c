/* The random numbers are whole thousandths, so that b is exact in millionths, and the text is the
 * same on every machine. */
#include "cli/reproduce/family.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/ascii.h"
#include "base/random.h"
#include "cli/print/buffer.h"

enum { THOUSAND = 1000, MILLION = THOUSAND * THOUSAND, MOST_VARIABLES = 1000, MOST_FIGURES = 9 };

static const char prefix[] = "sagara-";

typedef struct {
    long n, m, seed;
} Member;

bool is_family_name(const char *name) {
    return begins_with(name, prefix);
}

static bool take_number(const char **text, char ending, long *number) {
    char *end = NULL;
    *number = strtol(*text, &end, 10);
    const bool taken =
        isdigit((unsigned char)**text) && end - *text <= MOST_FIGURES && *end == ending;
    *text = end + 1;
    return taken;
}

static bool read_member(const char *name, Member *member, Error *error) {
    const char *text = name + strlen(prefix);
    if (!take_number(&text, '-', &member->n) || !take_number(&text, '-', &member->m) ||
        !take_number(&text, '\0', &member->seed))
        return refuse(error,
                      "'%.80s' is not sagara-N-M-SEED, with whole numbers of at most %d digits, "
                      "such as sagara-30-5-1",
                      name, MOST_FIGURES);
    if (member->n < 4 || member->n > MOST_VARIABLES || member->n % 2 != 0)
        return refuse(error, "%s: N must be even, from 4 to %d", name, MOST_VARIABLES);
    if (member->m < 1 || member->m > member->n)
        return refuse(error, "%s: M must be from 1 to N", name);
    return true;
}

static void put_decimal(Buffer *out, long long count, long long per_one) {
    put_format(out, "%s%lld.%0*lld", count < 0 ? "-" : "", llabs(count) / per_one,
               per_one == MILLION ? 6 : 3, llabs(count) % per_one);
}

static void put_thousandths(Buffer *out, const long *list, long count) {
    for (long j = 0; j < count; j++) {
        put(out, j == 0 ? "[" : ", ");
        put_decimal(out, list[j], THOUSAND);
    }
    put(out, "]");
}

static void put_residuals(Buffer *out, long n) {
    put(out, "  \"residuals\": [\n");
    for (long i = 2; i < n; i += 2) { /* i is the paper's 2j */
        put_format(out, "    \"10*(x%ld - x%ld^2)\", \"1 - x%ld\",\n", i, i - 1, i - 1);
        put_format(out, "    \"3*sqrt(10)*(x%ld - x%ld^2)\", \"1 - x%ld\",\n", i + 2, i + 1, i + 1);
        put_format(out, "    \"sqrt(10)*(x%ld + x%ld - 2)\", \"sqrt(10)*(x%ld - x%ld)\"%s\n", i,
                   i + 2, i, i + 2, i + 2 < n ? "," : "");
    }
    put(out, "  ],\n");
}

/* b = Aᵀx⁰ + n/2, and the last column of A is all −1. */
static void put_constraints(Buffer *out, Member member, const long *x0, Random *random) {
    long *const a = NEW(out->arena, long, member.n);
    put(out, "  \"constraints\": [\n");
    for (long i = 1; i <= member.m; i++) {
        long long b = member.n / 2 * MILLION;
        for (long j = 0; j < member.n; j++) {
            a[j] =
                i == member.m ? -THOUSAND : random_between(random, -10L * THOUSAND, 10L * THOUSAND);
            b += (long long)a[j] * x0[j];
        }
        put(out, "    {\"upper\": ");
        put_decimal(out, b, MILLION);
        put(out, ", \"linear\": ");
        put_thousandths(out, a, member.n);
        put(out, i < member.m ? "},\n" : "}\n");
    }
    put(out, "  ]\n");
}

const char *family_problem(Arena *arena, const char *name, Error *error) {
    Member member = {0};
    if (!read_member(name, &member, error))
        return NULL;
    Random random = {(uint64_t)member.seed};
    long *const x0 = NEW(arena, long, member.n);
    for (long j = 0; j < member.n; j++)
        x0[j] = random_between(&random, THOUSAND, 5L * THOUSAND);

    Buffer out = {.arena = arena};
    put_format(&out,
               "{\n  \"name\": \"%s\",\n"
               "  \"source\": \"Sagara and Fukushima (1995), family (4.1), with seeded data\",\n"
               "  \"variables\": %ld,\n  \"lower\": 0,\n  \"start\": ",
               name, member.n);
    put_thousandths(&out, x0, member.n);
    put(&out, ",\n");
    put_residuals(&out, member.n);
    put_constraints(&out, member, x0, &random);
    put(&out, "}\n");
    return out.bytes;
}
