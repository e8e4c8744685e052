#include "read/csv/csv_label.h"

#include <string.h>

/* Case is ignored only in ASCII, so other alphabets have each spelling. */
static const char *const sure_words[] = {"total",
                                         "totals",
                                         "subtotal",
                                         "sub-total",
                                         "sub total",
                                         "grand total",
                                         "sum",
                                         "mean",
                                         "average",
                                         "averages",
                                         "avg",
                                         "median",
                                         "stdev",
                                         "stddev",
                                         "std dev",
                                         "std. dev",
                                         "standard deviation",
                                         "standard error",
                                         "std error",
                                         "std. error",
                                         "stderr",
                                         "summe",
                                         "gesamt",
                                         "insgesamt",
                                         "gesamtsumme",
                                         "gesamtergebnis",
                                         "zwischensumme",
                                         "mittelwert",
                                         "durchschnitt",
                                         "standardabweichung",
                                         "somme",
                                         "moyenne",
                                         "sous-total",
                                         "totaux",
                                         "écart-type",
                                         "Écart-type",
                                         "totale",
                                         "suma",
                                         "promedio",
                                         "totaal",
                                         "gemiddelde",
                                         "summa",
                                         "totalt",
                                         "medelvärde",
                                         "yhteensä",
                                         "keskiarvo",
                                         "razem",
                                         "średnia",
                                         "Średnia",
                                         "celkem",
                                         "průměr",
                                         "összesen",
                                         "Összesen",
                                         "toplam",
                                         "ortalama",
                                         "итого",
                                         "Итого",
                                         "ИТОГО",
                                         "всего",
                                         "Всего",
                                         "сумма",
                                         "Сумма",
                                         "среднее",
                                         "Среднее",
                                         "Σύνολο",
                                         "合计",
                                         "总计",
                                         "小计",
                                         "合計",
                                         "總計",
                                         "小計",
                                         "平均",
                                         "平均值",
                                         "합계",
                                         "평균",
                                         "المجموع",
                                         NULL};

static const char *const unsure_words[] = {
    "sd",      "s.d",     "std",   "se",      "sem",   "var",   "variance", "min", "max",
    "minimum", "maximum", "all",   "overall", "count", "range", "anzahl",   "tot", "ave",
    "av",      "media",   "média", "mittel",  "mw",    "soma",  "somma",    "som", "ergebnis",
    "result",  "Σ",       "∑",     "Ø",       "ø",     "⌀",     NULL};

static bool is_in_word(char c) {
    return (c & 0x80) || ((c | ' ') >= 'a' && (c | ' ') <= 'z');
}

/* The same in either case. */
static int opening_of(const char *word) {
    return (word[0] & 31) * 32 + (word[1] & 31);
}

void find_openings(Openings *openings) {
    for (const char *const *word = sure_words; *word; word++)
        openings->has[opening_of(*word)] = true;
    for (const char *const *word = unsure_words; *word; word++)
        openings->has[opening_of(*word)] = true;
}

/* The longest of the words that stands at `at`, or NULL. */
static const char *word_at(const char *at, const char *end, const char *const *words) {
    const char *best = NULL;
    for (; *words; words++) {
        if (((*words)[0] | ' ') != (at[0] | ' ') || ((*words)[1] | ' ') != (at[1] | ' '))
            continue;
        const size_t length = strlen(*words);
        if (length <= (size_t)(end - at) && strncasecmp(at, *words, length) == 0 &&
            (at + length == end || !is_in_word(at[length])) && (!best || length > strlen(best)))
            best = *words;
    }
    return best;
}

static bool is_punctuation(const char *from, const char *end) {
    return strspn(from, ":.*=- ") >= (size_t)(end - from);
}

static Label label_in(const Openings *openings, Field field) {
    const char *const end = field.start + field.length;
    for (const char *at = field.start; at < end; at++) {
        if (!is_in_word(*at) || (at > field.start && is_in_word(at[-1])) ||
            !openings->has[opening_of(at)])
            continue;
        const char *const sure = word_at(at, end, sure_words);
        const char *const word = sure ? sure : word_at(at, end, unsure_words);
        if (!word)
            continue;
        const bool whole =
            is_punctuation(field.start, at) && is_punctuation(at + strlen(word), end);
        return (Label){.word = word, .is_whole = whole, .is_sure = whole && sure};
    }
    return (Label){0};
}

Label summary_label(const Openings *openings, const Row *row) {
    Label best = {0};
    for (int i = 0; i < row->filled && !best.is_sure; i++) {
        Label label = label_in(openings, row->fields[i]);
        label.field = i;
        if (label.is_sure || !best.word)
            best = label;
    }
    return best;
}
