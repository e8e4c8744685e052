/* Finds how a file's text was saved, and gives it in UTF-8. */
#include "read/load.h"

#include "base/utf8.h"

#include <stdint.h>
#include <string.h>

typedef struct {
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
    const char *mark;
    size_t mark_length;
} Encoding;

enum { SAMPLE_BYTES = 4096, MOST_GROWTH = 3 };

/* Without a mark, UTF-16 shows by its ASCII characters, whose high bytes are zero. */
static Encoding guess_encoding(Bytes bytes) {
    const size_t length = bytes.length < SAMPLE_BYTES ? bytes.length : SAMPLE_BYTES;
    size_t zeros[2] = {0};
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += bytes.data[i] == '\0';
    const bool big_endian = zeros[0] > zeros[1];
    const size_t high = zeros[!big_endian], low = zeros[big_endian];
    const bool wide = high > 1 && high > 4 * low && high > length / 8;
    return (Encoding){wide ? 2 : 1, big_endian, "", 0};
}

static Encoding find_encoding(Bytes bytes) {
    static const Encoding marked[] = {{1, false, "\xEF\xBB\xBF", 3},
                                      {4, false, "\xFF\xFE\0\0", 4},
                                      {4, true, "\0\0\xFE\xFF", 4},
                                      {2, false, "\xFF\xFE", 2},
                                      {2, true, "\xFE\xFF", 2}};
    for (size_t i = 0; i < sizeof marked / sizeof *marked; i++)
        if (bytes.length >= marked[i].mark_length &&
            memcmp(bytes.data, marked[i].mark, marked[i].mark_length) == 0)
            return marked[i];
    return guess_encoding(bytes);
}

static int line_at(const char *text, const char *place) {
    int line = 1;
    for (; text < place; text++)
        line += *text == '\n';
    return line;
}

/* Takes a unit from the front of the bytes; 0 if they end first. */
static uint32_t take_unit(Bytes *bytes, Encoding encoding) {
    if (bytes->length < encoding.width)
        return 0;
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | (uint8_t)bytes->data[encoding.big_endian ? i : encoding.width - 1 - i];
    bytes->data += encoding.width;
    bytes->length -= encoding.width;
    return unit;
}

/* The same for a character; 0 if it is malformed. */
static int take_character(Bytes *bytes, Encoding encoding) {
    const uint32_t first = take_unit(bytes, encoding);
    if (first < 0xD800 || first > 0xDFFF)
        return first <= 0x10FFFF ? (int)first : 0;
    const uint32_t second = take_unit(bytes, encoding);
    if (first >= 0xDC00 || second < 0xDC00 || second > 0xDFFF)
        return 0;
    return (int)(0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00));
}

static const char *from_wide(Arena *arena, const char *file, Bytes bytes, Encoding encoding,
                             Error *error) {
    char *const text = NEW(arena, char, bytes.length + bytes.length / 2 + 1);
    for (char *end = text; bytes.length > 0;) {
        const int code = take_character(&bytes, encoding);
        if (code == 0) {
            refuse_at(error, file, line_at(text, end),
                      "this UTF-%zu text is damaged or cut short; save it again, as UTF-8",
                      8 * encoding.width);
            return NULL;
        }
        end = write_character(end, code);
    }
    return text;
}

/* Windows-1252 is Latin-1, but for these. */
static int windows_character(unsigned char byte) {
    static const uint16_t from_0x80[] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    return byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

enum { ASCII_RUN = sizeof(uint64_t) };

static bool is_ascii_run(const char *text) {
    uint64_t bytes = 0;
    memcpy(&bytes, text, sizeof bytes);
    return (bytes & UINT64_C(0x8080808080808080)) == 0;
}

static size_t count_stray_bytes(const char *text) {
    size_t count = 0;
    for (const char *const end = text + strlen(text); text < end;) {
        if (end - text >= ASCII_RUN && is_ascii_run(text)) {
            text += ASCII_RUN;
            continue;
        }
        const Character c = first_character(text);
        count += c.code == NOT_UTF8;
        text += c.length;
    }
    return count;
}

/* Bytes that are not UTF-8 are Windows-1252. A file that two editors have saved may hold both. */
static const char *mend_stray_bytes(Arena *arena, const char *text) {
    const size_t strays = count_stray_bytes(text);
    if (strays == 0)
        return text;
    char *const mended = NEW(arena, char, strlen(text) + strays * (MOST_GROWTH - 1) + 1);
    for (char *end = mended; *text;) {
        const Character c = first_character(text);
        end = write_character(end, c.code == NOT_UTF8 ? windows_character((uint8_t)*text) : c.code);
        text += c.length;
    }
    return mended;
}

static const char *from_narrow(Arena *arena, const char *file, Bytes bytes, Error *error) {
    const char *const nul = memchr(bytes.data, '\0', bytes.length);
    if (!nul)
        return mend_stray_bytes(arena, bytes.terminated
                                           ? bytes.data
                                           : arena_copy_text(arena, bytes.data, bytes.length));
    if (bytes.length >= 4 && memcmp(bytes.data, "PK\3\4", 4) == 0)
        refuse_at(error, file, 0,
                  "this is a workbook, a document or a zip archive: save it as plain text or CSV");
    else
        refuse_at(error, file, line_at(bytes.data, nul), "a NUL byte: this is not a text file");
    return NULL;
}

/* Some programs for the Mac end each line in CR alone. */
static const char *mend_line_ends(Arena *arena, const char *text) {
    const char *const feed = strchr(text, '\n');
    if ((feed && feed[1]) || !strchr(text, '\r'))
        return text;
    char *const mended = arena_copy_text(arena, text, strlen(text));
    for (char *c = mended; *c; c++)
        if (c[0] == '\r' && c[1] != '\n')
            *c = '\n';
    return mended;
}

const char *decode_text(Arena *arena, const char *file, Bytes bytes, Error *error) {
    const Encoding encoding = find_encoding(bytes);
    bytes.data += encoding.mark_length;
    bytes.length -= encoding.mark_length;
    const char *const text = encoding.width == 1 ? from_narrow(arena, file, bytes, error)
                                                 : from_wide(arena, file, bytes, encoding, error);
    return text ? mend_line_ends(arena, text) : NULL;
}
