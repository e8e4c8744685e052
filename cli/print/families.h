/* The families among a model's variables or constraints. They are told by names such as w[2,1]
 * alone, in any order, so that those of an .nl file are found too. */
#ifndef KKT_CLI_PRINT_FAMILIES_H
#define KKT_CLI_PRINT_FAMILIES_H

#include "cli/print/summary.h"
#include "model/model.h"

typedef struct {
    double index; /* Pyomo's need not be whole, as on a grid of times */
    int number;   /* in the model */
} Member;

/* The members of a family that differ in just one index: a column of a table, or a curve. */
typedef struct {
    const char *name; /* x, or w[:,2] */
    Member *members;  /* by rising index */
    int count;
} Strand;

typedef struct {
    const char *name;
    Selection members;
    Strand *strands;
    int strand_count;
} Family;

typedef struct {
    Family *families; /* each with two members or more */
    int family_count;
    Selection singles; /* all that are in none */
} Grouping;

Grouping group_in_families(Arena *arena, const Model *model, bool of_variables);

/* The number in the model of the member with that index, or -1. */
int strand_member(const Strand *strand, double index);

#endif
