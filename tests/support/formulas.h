/* Random formulas, made by filling the %s of a form with smaller ones. */
#ifndef KKT_TESTS_FORMULAS_H
#define KKT_TESTS_FORMULAS_H

#include <string.h>

#include "base/arena.h"
#include "base/random.h"

/* Each is smooth, and stays inside its domain and of moderate size, whatever its operands. The
 * plainest come first. */
#define SMOOTH_FORMS                                                                               \
    "(%s + %s)", "(%s - 2.5*%s)", "(%s * %s)", "(%s / (2 + sin(%s)))", "(3 / (1 + %s^2))",         \
        "(1.5 + cos(%s))^tanh(%s)", "(2 + sin(%s))^-3", "exp(-%s^2)", "log(1 + %s^2)",             \
        "log10(2 + cos(%s))", "sqrt(1 + %s^2)", "tan(erf(%s))", "asin(sin(%s)/2)",                 \
        "acos(cos(%s)/2)", "sinh(atan(%s))", "cosh(tanh(%s))", "asinh(%s)", "lgamma(0.2 + %s^2)",  \
        "gamma(1.5 + sin(%s))", "erfc(%s)", "normcdf(%s)", "lognormcdf(4*%s)", "log1p(%s^2)",      \
        "log(1 + exp(sin(%s)))", "expm1(sin(%s))", "logistic(3*%s)", "cbrt(cos(%s) - 2)",          \
        "lambertw(%s^2 - 0.35)", "hypot(%s, 2 + sin(%s))", "hypot(0.5, %s, %s)",                   \
        "acosh(2 + %s^2)", "atanh(sin(%s)/2)", "rem(9.1 + sin(%s), 2 + tanh(%s))"

/* Half of all forms are drawn from the first `favoured`. */
typedef struct {
    const char *const *forms, *const *leaves;
    long form_count, favoured, leaf_count;
    bool is_ragged; /* an operand may be shallower than it is allowed to be */
} Grammar;

static inline const char *random_formula(Arena *arena, Random *random, const Grammar *grammar,
                                         long depth) {
    if (depth == 0)
        return grammar->leaves[random_between(random, 0, grammar->leaf_count - 1)];
    const long count = random_between(random, 0, 1) ? grammar->favoured : grammar->form_count;
    const char *rest = grammar->forms[random_between(random, 0, count - 1)];
    const char *text = "";
    for (const char *slot; (slot = strstr(rest, "%s")); rest = slot + 2) {
        const long below = grammar->is_ragged ? random_between(random, 0, depth - 1) : depth - 1;
        text = arena_format(arena, "%s%.*s(%s)", text, (int)(slot - rest), rest,
                            random_formula(arena, random, grammar, below));
    }
    return arena_format(arena, "%s%s", text, rest);
}

#endif
