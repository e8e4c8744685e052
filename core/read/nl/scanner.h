/* The items of an .nl file. Text has a record a line, and binary the same items with no breaks.
 *
 * The first refusal stands, and later reads give zeros, so a caller need only look at `failed`
 * before it loops or uses an index. */
#ifndef KKT_READ_NL_SCANNER_H
#define KKT_READ_NL_SCANNER_H

#include "read/load.h"

typedef enum { NL_TEXT, NL_LITTLE_ENDIAN, NL_BIG_ENDIAN } NlEncoding;

/* Not ended by a NUL. */
typedef struct {
    const char *text;
    size_t length;
} Word;

/* A number of a binary file that has been written out, as most come again. */
typedef struct {
    uint64_t bits;
    Word word;
} Recent;
enum { RECENT_COUNT = 64 };

typedef struct {
    Arena *scratch;
    const char *file;
    Error *error;
    const char *start, *at, *end; /* a NUL stands at the end */
    NlEncoding encoding;          /* the header is always text */
    int line;
    bool failed;
    Recent recent[RECENT_COUNT];
} Scanner;

bool scan_start(Scanner *in, Arena *scratch, const char *file, Bytes bytes, Error *error);

/* Names the line, or the byte of a binary file. Returns false. */
bool scan_refuse(Scanner *in, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Whether a record follows, after any empty lines; and whether this line of text has more items. */
bool scan_has_record(Scanner *in);
bool scan_has_item(Scanner *in);

/* The character that says what a record is. */
char scan_key(Scanner *in);
int scan_integer(Scanner *in);
int scan_short(Scanner *in);

/* From 0 to `count` − 1; `what` is a noun for the message. */
int scan_index(Scanner *in, int count, const char *what);

/* Of things still to come, each of which takes at least a byte. */
int scan_count(Scanner *in, const char *what);

/* A literal (see Literal). A binary number gives the shortest decimal that rounds to it. */
Word scan_real(Scanner *in);
const char *scan_name(Scanner *in);

/* Passes the end of a record, where only a comment may remain; or passes whatever remains. */
bool scan_end(Scanner *in);
bool scan_skip_line(Scanner *in);

#endif
