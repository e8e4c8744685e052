#include "read/result_file.h"

#include <string.h>

#include "read/json.h"
#include "read/load.h"
#include "read/number.h"

typedef struct {
    Arena *arena;
    const char *file;
    const Model *model;
    Error *error;
} Source;

static bool has_models_name(const Source *source, const Json *result) {
    const Json *const name = result->kind == JSON_OBJECT ? json_member(result, "name") : NULL;
    return name && name->kind == JSON_TEXT && strcmp(name->text, source->model->name) == 0;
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
              results, named, source->model->name);
    return NULL;
}

static bool read_list(const Source *source, const Json *result, const char *key, int count,
                      NumberList *list) {
    const Json *const items = json_member(result, key);
    if (!items)
        return true;
    if (items->kind != JSON_LIST || items->count != count)
        return refuse_at(source->error, source->file, items->line,
                         "\"%s\" must be a list of %d numbers to fit %s", key, count,
                         source->model->file);
    Number *const numbers = NEW(source->arena, Number, count);
    for (int k = 0; k < count; k++) {
        const Json *const item = &items->items[k];
        if (item->kind != JSON_NUMBER)
            return refuse_at(source->error, source->file, item->line,
                             "item %d of \"%s\" is not a finite number", k + 1, key);
        numbers[k] = literal_number(source->arena, item->text, 0);
    }
    *list = (NumberList){numbers, count};
    return true;
}

bool read_result_file(Arena *arena, const char *path, const Model *model, SavedPoint *point,
                      Error *error) {
    const Source source = {arena, file_label(path), model, error};
    Bytes bytes;
    *point = (SavedPoint){0};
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
    return read_list(&source, result, "x", model->variable_count, &point->x) &&
           read_list(&source, result, "multipliers", model->constraint_count,
                     &point->multipliers) &&
           read_list(&source, result, "bound_multipliers", model->variable_count,
                     &point->bound_multipliers);
}
