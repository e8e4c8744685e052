#include "cli/print/unicode.h"

#include <locale.h>
#include <pthread.h>
#include <wchar.h>

#include "cli/print/buffer.h"

bool is_control(int code) {
    return (code >= 0 && code < 0x20) || (code >= 0x7f && code < 0xa0) ||
           (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

/* Nearly all text is printable ASCII to its end, and needs no decoding. */
static const char *after_plain(const char *text, const char *end) {
    while (text != end && *text >= ' ' && *text <= '~')
        text++;
    return text;
}

const char *printable(Arena *arena, const char *text) {
    Buffer out = {.arena = arena};
    const char *pending = text;
    for (const char *at = after_plain(text, NULL); *at;) {
        const Character c = first_character(at);
        if (c.code == NOT_UTF8 || is_control(c.code)) {
            put_bytes(&out, pending, (size_t)(at - pending));
            if (c.length == 1)
                put_format(&out, "\\x%02x", (unsigned char)*at);
            else
                put_format(&out, "\\u%04x", (unsigned)c.code);
            pending = at + c.length;
        }
        at += c.length;
    }
    if (pending == text)
        return text;
    put(&out, pending);
    return out.bytes;
}

/* The program itself stays in the C locale, so that numbers have a point everywhere. */
static locale_t utf8_locale;

static void load_utf8_locale(void) {
    utf8_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

static int character_width(int code) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (code < 0x80)
        return 1;
    pthread_once(&once, load_utf8_locale);
    locale_t before = uselocale(utf8_locale);
    const int width = wcwidth(code);
    uselocale(before);
    return width < 0 ? 1 : width;
}

int display_width(const char *text, size_t length) {
    const char *at = after_plain(text, text + length);
    int width = (int)(at - text);
    while (at < text + length) {
        const Character c = first_character(at);
        width += character_width(c.code);
        at += c.length;
    }
    return width;
}
