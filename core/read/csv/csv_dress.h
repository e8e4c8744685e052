/* What a spreadsheet shows around a number: $1.50, 1,50 €, (1.50), 1.50-, 15%. */
#ifndef KKT_READ_CSV_DRESS_H
#define KKT_READ_CSV_DRESS_H

#include "read/csv/csv_row.h"

typedef enum { SIGN_NONE, SIGN_MINUS, SIGN_BRACKETS, SIGN_TRAILING } Sign;

typedef struct {
    Sign sign;
    const char *unit; /* a currency, "%" or NULL; equal units have equal addresses */
} Dress;

/* What is left of the field without those. */
Field undress(Field field, Dress *dress);

bool is_percentage(Dress dress);

/* Whether those who use this currency write 1,234 for thousands. */
bool groups_by_commas(Dress dress);

#endif
