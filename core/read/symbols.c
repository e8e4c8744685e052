#include "read/symbols.h"

#include "base/utf8.h"

/* A list of these ends with {0}. */
typedef struct {
    int first, last;
} Range;

static bool is_among(int code, const Range *ranges) {
    for (; ranges->first; ranges++)
        if (code >= ranges->first && code <= ranges->last)
            return true;
    return false;
}

static size_t length_among(const char *text, const Range *ranges) {
    if ((unsigned char)*text < 0x80)
        return 0;
    const Character c = first_character(text);
    return is_among(c.code, ranges) ? (size_t)c.length : 0;
}

size_t blank_length(const char *text) {
    /* No-break, thin and wide spaces, and marks that show nothing. */
    static const Range blanks[] = {{0xA0, 0xA0},     {0x2000, 0x200B}, {0x200E, 0x200F},
                                   {0x2028, 0x2029}, {0x202F, 0x202F}, {0x205F, 0x2061},
                                   {0x3000, 0x3000}, {0xFEFF, 0xFEFF}, {0}};
    return *text == ' ' || (*text >= '\t' && *text <= '\r') ? 1 : length_among(text, blanks);
}

size_t minus_length(const char *text) {
    /* Not the em dash, which a word processor makes of two minus signs. */
    static const Range dashes[] = {{0x2010, 0x2013}, {u'−', u'−'}, {u'－', u'－'}, {0}};
    return *text == '-' ? 1 : length_among(text, dashes);
}

size_t curly_quote_length(const char *text) {
    static const Range quotes[] = {{u'“', u'‟'}, {u'«', u'«'}, {u'»', u'»'}, {0}};
    return length_among(text, quotes);
}

bool is_foreign_letter(int code) {
    /* The blocks of punctuation, superscripts, arrows and operators, and the letters in them. */
    static const Range signs[] = {{0x80, 0xBF},     {u'×', u'×'},     {u'÷', u'÷'},
                                  {0x2000, 0x207F}, {0x2190, 0x2BFF}, {0x3000, 0x3003},
                                  {0xFEFF, 0xFF20}, {0xFFF0, 0xFFFF}, {0}};
    static const Range letters[] = {{u'µ', u'µ'}, {0x200C, 0x200D}, {u'′', u'‴'},
                                    {u'∂', u'∂'}, {u'∆', u'∇'},     {0}};
    return code >= 0x80 && (!is_among(code, signs) || is_among(code, letters));
}

char lowered_superscript(int code) {
    static const int raised[] = {u'⁰', u'¹', u'²', u'³', u'⁴', u'⁵',
                                 u'⁶', u'⁷', u'⁸', u'⁹', u'⁺', u'⁻'};
    for (size_t i = 0; i < sizeof raised / sizeof *raised; i++)
        if (code == raised[i])
            return "0123456789+-"[i];
    return '\0';
}

int plain_letter(int code) {
    static const struct {
        int first, last, plain;
    } twins[] = {{u'₀', u'₉', '0'},  {U'𝐴', U'𝑍', 'A'},     {U'𝑎', U'𝑧', 'a'},
                 {u'ℎ', u'ℎ', 'h'},  {U'𝛢', U'𝛺', u'Α'},    {U'𝛼', U'𝜔', u'α'},
                 {0xB5, 0xB5, u'μ'}, {0x2206, 0x2206, u'Δ'}};
    for (size_t i = 0; i < sizeof twins / sizeof *twins; i++)
        if (code >= twins[i].first && code <= twins[i].last)
            return twins[i].plain + code - twins[i].first;
    return code;
}
