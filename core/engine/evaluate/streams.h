/* The constants of a tape whose graph names columns of data, worked out once for every row. */
#ifndef KKT_EVALUATE_STREAMS_H
#define KKT_EVALUATE_STREAMS_H

#include "engine/number/vector.h"
#include "model/model.h"
#include "tape/tape.h"

/* A number for each row of the data; or else for each row of one block, and good for any. */
typedef struct {
    real *items;
    bool is_long;
} Stream;

static inline real *stream_at(Stream stream, int first_row) {
    return stream.items + (stream.is_long ? first_row : 0);
}

typedef struct {
    Stream *value; /* for each node; here only the constant operands and residuals have items */
    Stream *coefficient; /* for each edge of a sum */
    Stream *offset;      /* for each instruction that is a sum: its constant terms */
} Streams;

Streams streams_new(Arena *arena, const Model *model, const Tape *tape, const real *parameters,
                    int block_rows);

#endif
