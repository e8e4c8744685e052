#include "read/json.h"

#include "read/excerpt.h"
#include "read/json_scan.h"
#include "read/literal.h"
#include "read/names.h"

#include <cjson/cJSON.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>

/* Walks cJSON's tree and the scan's tokens together. */
typedef struct {
    Arena *arena;
    const cJSON *tree;
    const JsonToken *next;
    Json *root;
    const Json *repeat, *original; /* the first key to be repeated, if any */
} Walk;

static JsonKind kind_of(const cJSON *item) {
    return cJSON_IsNumber(item)   ? JSON_NUMBER
           : cJSON_IsString(item) ? JSON_TEXT
           : cJSON_IsArray(item)  ? JSON_LIST
           : cJSON_IsObject(item) ? JSON_OBJECT
           : cJSON_IsBool(item)   ? JSON_BOOLEAN
                                  : JSON_NULL;
}

static void find_repeat(Walk *walk, const Json *object) {
    const Arena mark = *walk->arena;
    Names keys = {.arena = walk->arena};
    for (int i = 0; object->items && i < object->count && !walk->repeat; i++) {
        const int earlier = names_add(&keys, object->items[i].key);
        if (earlier != NO_NAME) {
            walk->repeat = &object->items[i];
            walk->original = &object->items[earlier];
        }
    }
    arena_rewind(walk->arena, mark);
}

/* An infinity becomes the text "inf", so that it stands only where that may. */
static void convert_number(Arena *arena, JsonToken token, Json *value) {
    if (typed_literal_length(token.start + sign_length(token.start)) > 0) {
        value->text = plain_literal(arena, token.start, (size_t)token.length);
    } else {
        value->kind = JSON_TEXT;
        value->text = *token.start != '+' && sign_length(token.start) ? "-inf" : "inf";
    }
}

/* The scan has limited the depth. */
static void convert(Walk *walk, const cJSON *item, const Json *parent, Json *value) {
    *value = (Json){.kind = kind_of(item), .line = walk->next->line, .parent = parent};
    if (item->string) {
        value->key = arena_copy_text(walk->arena, item->string, strlen(item->string));
        walk->next++;
    }
    const JsonToken token = *walk->next++;
    value->items = value; /* so that JSON_EACH adds nothing to NULL */
    if (value->kind == JSON_TEXT) {
        value->text = arena_copy_text(walk->arena, item->valuestring, strlen(item->valuestring));
    } else if (value->kind == JSON_NUMBER) {
        convert_number(walk->arena, token, value);
    } else if (value->kind != JSON_LIST && value->kind != JSON_OBJECT) {
        value->text = arena_copy_text(walk->arena, token.start, (size_t)token.length);
    } else {
        Json *const items = NEW(walk->arena, Json, cJSON_GetArraySize(item));
        for (const cJSON *child = item->child; child; child = child->next)
            convert(walk, child, value, &items[value->count++]);
        value->items = items;
        if (value->kind == JSON_OBJECT)
            find_repeat(walk, value);
    }
}

static void convert_tree(void *context) {
    Walk *const walk = context;
    walk->root = NEW(walk->arena, Json, 1);
    convert(walk, walk->tree, NULL, walk->root);
}

/* cJSON writes to a global as it parses. */
static cJSON *parse_alone(const char *text, const char **end) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    cJSON *const tree = cJSON_ParseWithOpts(text, end, true);
    pthread_mutex_unlock(&lock);
    return tree;
}

static void refuse_syntax(const char *file, const char *text, const char *place, Error *error) {
    int line = 1;
    for (const char *c = text; c < place; c++)
        line += *c == '\n';
    refuse_at(error, file, line, "not valid JSON; an object is {\"key\": value}, a list [a, b]");
    add_excerpt(error, text, place);
}

const Json *json_parse(Arena *arena, const char *file, const char *text, Error *error) {
    JsonScan scan;
    if (!json_scan(arena, file, text, &scan, error))
        return NULL;
    const char *end = scan.masked;
    errno = 0;
    cJSON *const tree = parse_alone(scan.masked, &end);
    if (!tree) {
        if (errno == ENOMEM)
            refuse_at(error, file, 0, "out of memory");
        else
            refuse_syntax(file, text, text + (end - scan.masked), error);
        return NULL;
    }
    Walk walk = {.arena = arena, .tree = tree, .next = scan.tokens};
    const bool converted = arena_guard(convert_tree, &walk);
    cJSON_Delete(tree);
    if (!converted)
        refuse_at(error, file, 0, "out of memory");
    else if (walk.repeat)
        refuse_at(error, file, walk.repeat->line, "the key \"%.80s\" is repeated from line %d",
                  walk.repeat->key, walk.original->line);
    return converted && !walk.repeat ? walk.root : NULL;
}

const Json *json_member(const Json *object, const char *key) {
    JSON_EACH (member, object)
        if (strcmp(member->key, key) == 0)
            return member;
    return NULL;
}

const char *json_kind_name(JsonKind kind) {
    static const char *const names[] = {
        [JSON_NULL] = "null",   [JSON_BOOLEAN] = "true or false", [JSON_NUMBER] = "a number",
        [JSON_TEXT] = "a text", [JSON_LIST] = "a list",           [JSON_OBJECT] = "an object"};
    return names[kind];
}

const char *json_place(Arena *arena, const Json *value) {
    if (!value->parent)
        return NULL;
    const char *const outer = json_place(arena, value->parent);
    const char *const own = value->key
                                ? arena_format(arena, "\"%.80s\"", value->key)
                                : arena_format(arena, "item %td", value - value->parent->items + 1);
    return outer ? arena_format(arena, "%s of %s", own, outer) : own;
}
