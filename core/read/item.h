/* Numbers and lists of them, from JSON or from the text of a flag. Their formulas stay syntax. */
#ifndef KKT_READ_ITEM_H
#define KKT_READ_ITEM_H

#include "read/reader.h"

/* The formulas may use the indices of `key`, unless that is NULL. A JSON null is an item with
 * neither text nor formula, and is refused unless `may_be_null`. */
bool read_item(const Reader *reader, const Json *value, const Clause *key, bool may_be_null,
               Item *item);

/* A constant, or items in brackets with commas between them. */
bool parse_item(Parser *parser, Item *item);

/* The rest of the text: one item, or several with commas, which make a list. */
bool parse_items(Parser *parser, Item *item);

/* For an item that is no list. `*number` is as for expand_number. */
bool item_number(const Reader *reader, const Item *item, Number *number);

#endif
