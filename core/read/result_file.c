#include "read/result_file.h"

#include <string.h>

#include "read/json.h"
#include "read/load.h"
#include "read/number.h"

typedef struct {
    Arena *arena;
    const char *file;
    const char *model_name;
    Error *error;
} Source;

static bool has_models_name(const Source *source, const Json *result) {
    const Json *const name = result->kind == JSON_OBJECT ? json_member(result, "name") : NULL;
    return name && name->kind == JSON_TEXT && strcmp(name->text, source->model_name) == 0;
}

/* NULL with the error as it was if the text is not JSON line by line. */
static const Json *choose_line(const Source *source, const char *text) {
    const Json *chosen = NULL;
    int results = 0;
    int named = 0;
    for (size_t length; *(text += strspn(text, " \t\r\n")); text += length) {
        Error ignored;
        length = strcspn(text, "\n");
        const char *const line = arena_copy_text(source->arena, text, length);
        const Json *const result = json_parse(source->arena, source->file, line, &ignored);
        if (!result)
            return NULL;
        results++;
        if (has_models_name(source, result)) {
            named++;
            chosen = result;
        }
    }
    if (named == 1)
        return chosen;
    refuse_at(source->error, source->file, 0,
              "it holds %d results, %d of them for '%.80s'; keep just the line that you mean",
              results, named, source->model_name);
    return NULL;
}

static bool read_numbers(const Source *source, const Json *items, NumberList *list) {
    if (items->kind != JSON_LIST)
        return refuse_at(source->error, source->file, items->line,
                         "\"%s\" must be a list of numbers", items->key);
    Number *const numbers = NEW(source->arena, Number, items->count);
    for (int k = 0; k < items->count; k++) {
        const Json *const item = &items->items[k];
        if (item->kind != JSON_NUMBER)
            return refuse_at(source->error, source->file, item->line,
                             "item %d of \"%s\" is not a finite number", k + 1, items->key);
        numbers[k] = literal_number(source->arena, item->text, 0);
    }
    *list = (NumberList){numbers, items->count};
    return true;
}

static bool read_names(const Source *source, const Json *items, SavedList *list) {
    if (items->kind != JSON_LIST || items->count != list->numbers.count)
        return refuse_at(source->error, source->file, items->line,
                         "\"%s\" must be a list of %d names, one for each item of \"%s\"",
                         items->key, list->numbers.count, list->key);
    const char **const names = NEW(source->arena, const char *, items->count);
    for (int k = 0; k < items->count; k++) {
        const Json *const item = &items->items[k];
        if (item->kind != JSON_TEXT)
            return refuse_at(source->error, source->file, item->line,
                             "item %d of \"%s\" is not a text", k + 1, items->key);
        names[k] = item->text;
    }
    list->names = names;
    return true;
}

static bool read_list(const Source *source, const Json *result, const char *key,
                      const char *key_of_names, SavedList *list) {
    const Json *const numbers = json_member(result, key);
    const Json *const names = json_member(result, key_of_names);
    if (!numbers)
        return true;
    *list = (SavedList){.key = key, .line = numbers->line};
    return read_numbers(source, numbers, &list->numbers) &&
           (!names || read_names(source, names, list));
}

bool read_result_file(Arena *arena, const char *path, const char *model_name, SavedPoint *point,
                      Error *error) {
    const Source source = {arena, file_label(path), model_name, error};
    Bytes bytes;
    *point = (SavedPoint){.file = source.file};
    if (!load_bytes(arena, path, &bytes, error))
        return false;
    const char *const text = decode_text(arena, source.file, bytes, error);
    if (!text)
        return false;
    const Json *result = json_parse(arena, source.file, text, error);
    if (!result && !(result = choose_line(&source, text)))
        return refuse(error, "%s (a result file comes from --format json)", error->message);
    if (result->kind != JSON_OBJECT || !json_member(result, "x"))
        return refuse_at(error, source.file, result->line,
                         "it has no \"x\": a result file comes from 'kkt solve --format json'");
    return read_list(&source, result, "x", "variable_names", &point->x) &&
           read_list(&source, result, "multipliers", "constraint_names", &point->multipliers) &&
           read_list(&source, result, "bound_multipliers", "variable_names",
                     &point->bound_multipliers);
}
