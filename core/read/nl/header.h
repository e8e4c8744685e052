/* The ten lines of text that begin every .nl file. */
#ifndef KKT_READ_NL_HEADER_H
#define KKT_READ_NL_HEADER_H

#include "read/nl/nl.h"
#include "read/nl/scanner.h"

/* Only the counts that writers keep exact. */
typedef struct {
    NlOutline outline;
    int jacobian_entries, gradient_entries;
    int defined_variables, integer_variables;
} NlHeader;

/* Leaves the scanner at the first segment, in the file's encoding. Refuses the kinds of problem
 * that kkt does not solve, and counts beyond the limits or the size of the file. */
bool nl_read_header(Scanner *in, bool relaxes_integers, NlHeader *header);

#endif
