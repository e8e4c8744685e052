/* The log of a call with -AMPL. It has the layout of Ipopt's, which clients parse, and the figures
 * of kkt's own run. */
#ifndef KKT_CLI_AMPL_LOG_H
#define KKT_CLI_AMPL_LOG_H

#include "base/error.h"
#include "record/result.h"
#include "record/settings.h"

/* The least print level that shows each part. */
typedef enum { LOG_SUMMARY = 1, LOG_ITERATIONS = 5 } LogLevel;

typedef struct {
    long print_level, file_print_level;
    long print_frequency_iter; /* 0 is taken for 1 */
    const char *output_file;   /* or NULL */
} LogOptions;

typedef struct Log Log;

/* Writes the first line. NULL if the file cannot be written. */
Log *log_open(Arena *arena, LogOptions options, Error *error);

/* A remark, without its newline, for before log_begin or after log_end. */
void log_line(Log *log, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Sets the observer and the trace of the settings, so that iterations are written as they end. */
void log_begin(Log *log, const Model *model, Settings *settings);

/* The summary, the result as `kkt solve` prints it, and the EXIT line. */
void log_end(Log *log, const Model *model, const Result *result);

/* False, after a complaint, if the file has not been written in full. */
bool log_close(Log *log);

#endif
