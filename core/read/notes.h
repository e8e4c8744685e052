/* Notes on the guesses that are made in reading a data file. They reach every result. */
#ifndef KKT_READ_NOTES_H
#define KKT_READ_NOTES_H

#include "model/model.h"

typedef struct {
    Arena *arena; /* the model's */
    Model *model;
    const char *file;
} FileNotes;

void note_line(const FileNotes *notes, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
