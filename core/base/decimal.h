/* Decimal text → double. */
#ifndef KKT_BASE_DECIMAL_H
#define KKT_BASE_DECIMAL_H

/* What strtod gives for the whole of a literal, and several times sooner for most. */
double decimal_nearest(const char *text);

#endif
