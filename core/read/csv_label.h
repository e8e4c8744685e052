/* The words with which people mark a row of totals, averages or the like. */
#ifndef KKT_READ_CSV_LABEL_H
#define KKT_READ_CSV_LABEL_H

#include "read/csv_row.h"

typedef struct {
    const char *word; /* NULL if the row has none */
    bool is_whole;    /* the field has no other word, unlike "Total nitrogen" */
    bool is_sure;     /* it is whole and has no other meaning, unlike SD or Max */
    int field;
} Label;

Label summary_label(const Row *row);

#endif
