#include "cli/print/json.h"

#include "cli/print/unicode.h"

static void put_string(Buffer *out, const char *text) {
    put(out, "\"");
    while (*text) {
        const Character c = first_character(text);
        if (c.code == '"' || c.code == '\\')
            put(out, "\\");
        if (c.code == NOT_UTF8)
            put(out, "\\ufffd");
        else if (is_control(c.code))
            put_format(out, "\\u%04x", (unsigned)c.code);
        else
            put_bytes(out, text, (size_t)c.length);
        text += c.length;
    }
    put(out, "\"");
}

/* The comma before any item but the first of its list or object. */
static void begin_item(Buffer *out) {
    const char last = out->bytes[out->length - 1];
    if (last != '{' && last != '[' && last != ' ')
        put(out, ", ");
}

static void put_key(Buffer *out, const char *key) {
    begin_item(out);
    put_string(out, key);
    put(out, ": ");
}

static void put_number(Buffer *out, Value value, int digits) {
    begin_item(out);
    put(out, value_is_finite(value) ? value_text(out->arena, value, digits) : "null");
}

static void put_number_member(Buffer *out, const char *key, Value value, int digits) {
    put_key(out, key);
    put_number(out, value, digits);
}

static void put_count_member(Buffer *out, const char *key, long count) {
    put_number_member(out, key, (Value){.nearest = (double)count}, 0);
}

static void put_string_member(Buffer *out, const char *key, const char *text) {
    put_key(out, key);
    if (text)
        put_string(out, text);
    else
        put(out, "null");
}

static void open_member(Buffer *out, const char *key, const char *bracket) {
    put_key(out, key);
    put(out, bracket);
}

static void put_multipliers(Buffer *out, const char *key, const Quantity *quantities, int count,
                            int digits) {
    open_member(out, key, "[");
    for (int i = 0; i < count; i++)
        put_number(out, quantities[i].multiplier, digits);
    put(out, "]");
}

static void put_trace_row(Buffer *out, const TraceRow *row, int variable_count, int digits) {
    begin_item(out);
    put(out, "{");
    put_count_member(out, "iteration", row->iteration);
    put_string_member(out, "method", row->method->name);
    open_member(out, "x", "[");
    for (int j = 0; j < variable_count; j++)
        put_number(out, row->x[j], digits);
    put(out, "]");
    put_number_member(out, "objective", row->objective, digits);
    put_number_member(out, "merit", row->merit, digits);
    put_number_member(out, "stationarity", row->stationarity, digits);
    put_number_member(out, "feasibility", row->feasibility, digits);
    for (int k = 0; k < row->method->column_count; k++) {
        const Column *const column = &row->method->columns[k];
        put_number_member(out, column->key, row->columns[k], column->whole ? 0 : digits);
    }
    put(out, "}");
}

static void put_point(Buffer *out, const Model *model, const Result *result) {
    const int digits = result->printed_digits;
    put_number_member(out, "objective", result->objective, digits);
    open_member(out, "x", "[");
    for (int j = 0; j < model->variable_count; j++)
        put_number(out, result->variables[j].value, digits);
    put(out, "]");
    put_multipliers(out, "multipliers", result->constraints, model->constraint_count, digits);
    put_multipliers(out, "bound_multipliers", result->variables, model->variable_count, digits);
    open_member(out, "kkt", "{");
    put_number_member(out, "stationarity", result->stationarity, digits);
    put_number_member(out, "feasibility", result->feasibility, digits);
    put_number_member(out, "complementarity", result->complementarity, digits);
    put(out, "}");
    put_string_member(out, "curvature", curvature_name(result->curvature));
}

void put_json_result(Buffer *out, const Model *model, const Result *result) {
    put(out, "{");
    put_string_member(out, "name", model->name);
    put_string_member(out, "method", result->method->name);
    put_count_member(out, "bits", result->bits);
    put_string_member(out, "status", status_name(result->status));
    if (result->message)
        put_string_member(out, "message", result->message);
    put_point(out, model, result);
    put_count_member(out, "iterations", result->iterations);
    put_count_member(out, "evaluations", result->evaluations);
    put_number_member(out, "seconds", (Value){.nearest = result->seconds}, 0);
    for (int i = 0; i < result->figure_count; i++)
        put_number_member(out, result->figures[i].key, result->figures[i].value,
                          result->printed_digits);
    if (result->note_count > 0) {
        open_member(out, "notes", "[");
        for (int i = 0; i < result->note_count; i++) {
            begin_item(out);
            put_string(out, result->notes[i]);
        }
        put(out, "]");
    }
    if (result->trace_count > 0) {
        open_member(out, "trace", "[");
        for (int i = 0; i < result->trace_count; i++)
            put_trace_row(out, &result->trace[i], model->variable_count, result->printed_digits);
        put(out, "]");
    }
    put(out, "}\n");
}
