/* A JSON document that keeps the text of every number and the line of every value. */
#ifndef KKT_READ_JSON_H
#define KKT_READ_JSON_H

#include "base/arena.h"
#include "base/error.h"

typedef enum { JSON_NULL, JSON_BOOLEAN, JSON_NUMBER, JSON_TEXT, JSON_LIST, JSON_OBJECT } JsonKind;

typedef struct Json Json;
struct Json {
    JsonKind kind;
    int line;        /* where it begins; for a member of an object, where its key does */
    const char *key; /* for a member of an object; else NULL */
    const char
        *text; /* a text's contents, a number as C reads it, true, false or null; else NULL */
    const Json *parent;
    const Json *items; /* of a list or an object, in the order written */
    int count;
};

#define JSON_EACH(item, container)                                                                 \
    for (const Json *(item) = (container)->items;                                                  \
         (item) < (container)->items + (container)->count; (item)++)

/* The one value in `text`, in which no object repeats a key; or NULL, with the error set. */
const Json *json_parse(Arena *arena, const char *file, const char *text, Error *error);

/* The member with exactly this key, or NULL. */
const Json *json_member(const Json *object, const char *key);

/* For messages: "a list", "a number". */
const char *json_kind_name(JsonKind kind);

/* For messages: `"linear" of item 2 of "constraints"`. NULL for the whole document. */
const char *json_place(Arena *arena, const Json *value);

#endif
