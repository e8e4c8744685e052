/* What the parts of the problem file's reader share. Each returns false once it has refused. */
#ifndef KKT_READ_READER_H
#define KKT_READ_READER_H

#include "model/model.h"
#include "read/expand/expander.h"
#include "read/json.h"
#include "read/parse/parser.h"
#include "read/read.h"

typedef struct {
    Arena *arena;   /* the model's */
    Arena *scratch; /* for the document, and all else that the model does not keep */
    Model *model;
    Scope scope;
    Error *error;
    Input input;
    Expander *expander;
    struct Repetition *repetition; /* NULL unless what is being read stands under a for */
} Reader;

/* As decode_text gives it. */
const char *source_text(Arena *arena, Source source, Error *error);

/* Refuses with the file, and the value's line and place. */
bool refuse_value(const Reader *reader, const Json *value, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Adds those to a refusal that lacks them. */
bool locate_error(const Reader *reader, const Json *value);

/* `wanted` completes "expected ...". */
bool refuse_kind(const Reader *reader, const Json *value, const char *wanted);
bool expect_kind(const Reader *reader, const Json *value, JsonKind kind);

/* A list with one item for each variable. */
bool expect_row(const Reader *reader, const Json *value);

/* `keys` ends with NULL. */
bool expect_keys(const Reader *reader, const Json *object, const char *const *keys);

/* The last value given for an option: on the command line, or else in the file; or NULL. */
const Assignment *given_option(const Reader *reader, const char *name);

/* Adds the option, and its line if it has one, to a refusal. */
bool refuse_option_value(const Reader *reader, const Assignment *option);

/* Remarks on what is allowed, but may be a slip. */
void note_value(const Reader *reader, const Json *value, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A copy that lives as long as the model. */
const char *keep_text(const Reader *reader, const char *text);

/* An optional member that is a text; `*text` stays as it is without one. */
bool read_text_member(const Reader *reader, const Json *object, const char *key, const char **text);

/* For the formula that a value holds, whose syntax will live in `arena`. */
Parser reader_parser(const Reader *reader, Arena *arena, const char *text, const Clause *outer);

enum { FORMULAS_KEPT = 16 };

/* The clause of a constraint or a residual, whose indices the values that belong to it may use.
 * Those are read again for each member, so their syntax is kept. */
typedef struct Repetition {
    const Clause *clause;
    const Json *values[FORMULAS_KEPT];
    const Syntax *syntaxes[FORMULAS_KEPT];
} Repetition;

/* The syntax of a text, or NULL. It lasts until the expander's transient arena is rewound. */
const Syntax *read_syntax(const Reader *reader, const Json *value,
                          Syntax *(*parse)(Parser *parser));

bool read_number_value(const Reader *reader, const Json *value, Number *number);

/* The same, but a missing value (NULL) or a JSON null leaves the limit absent. */
bool read_limit(const Reader *reader, const Json *value, Number *limit);

/* The key "for" of an object; `*clause` is NULL without one. */
bool read_for_key(const Reader *reader, const Json *object, const Clause **clause);

/* Refuses literal limits that no value can meet. Formulas have no value until a solve. */
bool check_limits(const Reader *reader, const char *name, Number lower, Number upper);

#endif
