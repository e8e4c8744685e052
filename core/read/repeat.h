/* An item of "constraints" or "residuals", which may stand once for each member of a clause. */
#ifndef KKT_READ_REPEAT_H
#define KKT_READ_REPEAT_H

#include "read/expand/walk.h"
#include "read/parse/statement.h"
#include "read/reader.h"

typedef struct {
    const Json *item;
    Statement statement; /* of an item that is no text, only the clause */
    const Walk *walk;    /* at the present member */
    long member;         /* its number, from 0 */
    void *context;
} Repeat;

/* For a member's function. One that names a column stands once for each row as well, which is most
 * often an index that was forgotten. */
bool check_rows_of_member(const Reader *reader, const Repeat *repeat, NodeId function);

/* Calls `read_member` for each member. While it runs, the values that it reads may use the indices.
 * `parse` is for an item that is a text. */
bool read_repeated(Reader *reader, const Json *item, bool (*parse)(Parser *, Statement *),
                   bool (*read_member)(Reader *reader, const Repeat *repeat), void *context);

#endif
