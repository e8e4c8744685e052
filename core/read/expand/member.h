/* The members of a definition with indices. Each is expanded when it is first used, and only then.
 */
#ifndef KKT_READ_EXPAND_MEMBER_H
#define KKT_READ_EXPAND_MEMBER_H

#include "read/expand/expander.h"
#include "read/parse/rule.h"

typedef struct Member {
    Memo memo;
    int symbol; /* its number in the scope */
    int chain;  /* how many members, each using the next, led to it */
    int subscripts[];
} Member;

/* The member that a reference names. NULL if it is refused. */
Member *find_member(Expander *expander, const Syntax *reference);

/* Chooses the member's case, and makes the frame that of its indices. NULL if it is refused. */
const Syntax *enter_member(Expander *expander, const Member *member);

/* NO_NODE if it is refused. */
NodeId expand_member(Expander *expander, const Syntax *reference);

#endif
