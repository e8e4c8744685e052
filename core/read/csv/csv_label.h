/* The words with which people mark a row of totals, averages or the like. */
#ifndef KKT_READ_CSV_LABEL_H
#define KKT_READ_CSV_LABEL_H

#include "read/csv/csv_row.h"

typedef struct {
    const char *word; /* NULL if the row has none */
    bool is_whole;    /* the field has no other word, unlike "Total nitrogen" */
    bool is_sure;     /* it is whole and has no other meaning, unlike SD or Max */
    int field;
} Label;

/* Marks the first two bytes of every such word, so that most other words are passed at once. */
enum { OPENING_COUNT = 32 * 32 };
typedef struct {
    bool has[OPENING_COUNT];
} Openings;

void find_openings(Openings *openings);

Label summary_label(const Openings *openings, const Row *row);

#endif
