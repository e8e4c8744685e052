/* What the parts of the problem file's reader share. Each returns false once it has refused. */
#ifndef KKT_READ_READER_H
#define KKT_READ_READER_H

#include "model/model.h"
#include "read/json.h"
#include "read/read.h"
#include "read/scope.h"

typedef struct {
    Arena *arena;   /* the model's */
    Arena *scratch; /* for the document, and all else that the model does not keep */
    Model *model;
    Scope scope;
    Error *error;
    Input input;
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

/* A copy that lives as long as the model. */
const char *keep_text(const Reader *reader, const char *text);

/* An optional member that is a text; `*text` stays as it is without one. */
bool read_text_member(const Reader *reader, const Json *object, const char *key, const char **text);

bool read_number_value(const Reader *reader, const Json *value, Number *number);

/* The same, but a missing value (NULL) or a JSON null leaves the limit absent. */
bool read_limit(const Reader *reader, const Json *value, Number *limit);

/* Refuses literal limits that no value can meet. Formulas have no value until a solve. */
bool check_limits(const Reader *reader, const char *name, Number lower, Number upper);

#endif
