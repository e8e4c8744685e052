/* Spells out a node that names columns of the data, with each row's numbers in their place.
 *
 * The time is in proportion to the rows and the part of the node that is by row. A branch that a
 * row's numbers rule out is dropped. A node that is not by row is the same in every row. */
#ifndef KKT_MODEL_BY_ROW_H
#define KKT_MODEL_BY_ROW_H

#include "model/model.h"

/* One node for each row, in a list that lives in `scratch`. */
const NodeId *graph_for_each_row(Arena *scratch, Graph *graph, const Data *data, NodeId node);

NodeId graph_sum_over_rows(Arena *scratch, Graph *graph, const Data *data, NodeId node);

/* Whether a residual is by row. If none is, a solve makes no use of the model's data. */
bool has_residuals_by_row(const Model *model);

/* A row's number, from 1, among all that were given, skipped ones too. */
int data_row_as_given(const Data *data, int row);

#endif
