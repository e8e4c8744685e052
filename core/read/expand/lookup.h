/* From a name and its subscripts to the variable or the item that they mean. */
#ifndef KKT_READ_EXPAND_LOOKUP_H
#define KKT_READ_EXPAND_LOOKUP_H

#include "read/expand/expander.h"
#include "read/expand/range.h"

/* Works out up to MOST_SUBSCRIPTS operands, which must be whole numbers. */
bool find_subscripts(Expander *expander, const Syntax *reference, int *subscripts, int *count);

/* For a reference with `count` subscripts to what takes `rank`. */
bool refuse_rank(const Expander *expander, const Syntax *reference, int rank, int count);

/* The number in the model of a family's member. */
bool find_variable(Expander *expander, const Syntax *reference, int *variable);

/* The same from its subscripts, or a refusal that marks `place`. */
bool find_in_family(const Expander *expander, const Symbol *family, const int *subscripts,
                    int count, const Syntax *place, int *variable);

/* Whether the name is that of a list or a column. */
bool names_list(const Expander *expander, const Syntax *reference);

/* Refuses a name that is not defined yet, or has subscripts though it stands for one number. */
bool check_plain(const Expander *expander, const Syntax *reference);

/* What a list or a column holds at the subscripts, which may be a list again. NULL if refused. */
Item *find_item(Expander *expander, const Syntax *reference);

/* The same, but each refuses what is not of its kind. */
Item *find_number(Expander *expander, const Syntax *reference);
Item *find_list(Expander *expander, const Syntax *reference);

/* Of a list, a column, or a family with one index. */
bool find_length(Expander *expander, const Syntax *reference, int *length);

#endif
