/* A hash table that numbers names in the order in which they are added. */
#ifndef KKT_READ_NAMES_H
#define KKT_READ_NAMES_H

#include "base/hash_table.h"

enum { NO_NAME = NO_ITEM };

/* Start with `{.arena = arena}`. */
typedef struct {
    Arena *arena;
    const char **items;
    int count;
    HashTable table;
} Names;

/* The name's number, or NO_NAME. */
int names_find(const Names *names, const char *text, size_t length);

/* Adds a name, without copying it, and returns NO_NAME; or returns its number if it is there. */
int names_add(Names *names, const char *name);

/* "; did you mean "NAME"?", or nothing for NULL: the end of a message about an unknown name. */
const char *suggestion(Arena *arena, const char *name);

/* A letter and a positive number, such as x12. */
const char *numbered_name(Arena *arena, char letter, int number);

#endif
