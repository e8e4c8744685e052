/* The options that every method takes, and how the value of any option is read and checked. */
#ifndef KKT_SOLVE_OPTIONS_H
#define KKT_SOLVE_OPTIONS_H

#include "base/error.h"
#include "base/spelling.h"
#include "record/method_info.h"

typedef enum {
    GENERAL_METHOD,
    GENERAL_DIGITS,
    GENERAL_BITS,
    GENERAL_CERTIFY,
    GENERAL_SENSITIVITY,
    GENERAL_TOL,
    GENERAL_MAX_ITERATIONS,
    GENERAL_TIME_LIMIT,
    GENERAL_START,
    GENERAL_START_MULTIPLIERS,
    GENERAL_STARTS,
    GENERAL_SEED,
    GENERAL_SET,
    GENERAL_LOSS,
    GENERAL_LOSS_SCALE,
    GENERAL_MISSING,
    GENERAL_DERIVATIVES,
    GENERAL_NOISE,
    GENERAL_HOOK_TIMEOUT,
    GENERAL_COUNT
} GeneralId;

typedef struct {
    const char *operand; /* stands for the value in help */
    Option option;       /* of a list or NAME=VALUE, the kind and range are each number's */
    bool steers_method;  /* so it means nothing where none is run */
} GeneralOption;

extern const GeneralOption general_options[GENERAL_COUNT];

/* GENERAL_COUNT if there is none of that name. */
GeneralId general_option_named(const char *name);

/* NULL if the method, which is NULL for `auto`, has none of that name. */
const Option *method_option_named(const MethodInfo *method, const char *name);

/* A general option, or else that of the first method to have one of the name, or else NULL. */
const Option *option_named(const char *name);
void option_offer_names(Spelling *spelling);

/* `auto` gives NULL. */
bool method_named(Arena *arena, const char *name, const MethodInfo **method, Error *error);

/* What an option accepts, in a phrase such as "a number above 0". */
const char *option_domain(Arena *arena, const Option *option);

/* The parameters that a value may use. */
typedef struct {
    const Model *model;
    const Number *parameters;
    int parameter_count;
} OptionScope;

/* The errors of these two name neither the option nor a file. */
bool option_read(Arena *arena, const Option *option, const char *text, OptionScope scope,
                 OptionValue *value, Error *error);
bool option_check_number(Arena *arena, const Option *option, const Number *number,
                         OptionScope scope, Error *error);

#endif
