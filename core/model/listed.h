/* A model's variables or its constraints, for code that treats the two lists alike. */
#ifndef KKT_MODEL_LISTED_H
#define KKT_MODEL_LISTED_H

#include "model/model.h"

static inline int listed_count(const Model *model, bool of_variables) {
    return of_variables ? model->variable_count : model->constraint_count;
}

static inline const char *listed_name(const Model *model, bool of_variables, int k) {
    return of_variables ? model->variables[k].name : model->constraints[k].name;
}

#endif
