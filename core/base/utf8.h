/* Characters in UTF-8. */
#ifndef KKT_BASE_UTF8_H
#define KKT_BASE_UTF8_H

enum { NOT_UTF8 = -1, LONGEST_CHARACTER = 4 };

typedef struct {
    int code;   /* or NOT_UTF8 */
    int length; /* in bytes */
} Character;

/* Of a text that ends in a NUL, but may hold any bytes. */
Character first_character(const char *text);

/* Writes a character's bytes, and returns their end. */
char *write_character(char *out, int code);

#endif
