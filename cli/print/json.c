#include "cli/print/json.h"

#include "cli/print/json_writer.h"
#include "cli/print/optima.h"
#include "cli/print/sensitivity.h"

static void put_multipliers(Buffer *out, const char *key, const Quantity *quantities, int count,
                            int digits) {
    json_open_member(out, key, "[");
    for (int i = 0; i < count; i++)
        json_number(out, quantities[i].multiplier, digits);
    put(out, "]");
}

static void put_names(Buffer *out, const Model *model) {
    json_open_member(out, "variable_names", "[");
    for (int j = 0; j < model->variable_count; j++) {
        json_item(out);
        json_string(out, model->variables[j].name);
    }
    put(out, "]");
    json_open_member(out, "constraint_names", "[");
    for (int i = 0; i < model->constraint_count; i++) {
        json_item(out);
        json_string(out, model->constraints[i].name);
    }
    put(out, "]");
}

static void put_values(Buffer *out, const Value *values, int count, int digits) {
    json_item(out);
    put(out, "[");
    for (int j = 0; j < count; j++)
        json_number(out, values[j], digits);
    put(out, "]");
}

static void put_uncertainty(Buffer *out, const Result *result, int n) {
    if (result->standard_errors) {
        json_key(out, "standard_errors");
        put_values(out, result->standard_errors, n, result->printed_digits);
    }
    if (result->covariance) {
        json_open_member(out, "covariance", "[");
        for (int j = 0; j < n; j++)
            put_values(out, result->covariance + (size_t)j * (size_t)n, n, result->printed_digits);
        put(out, "]");
    }
}

static void put_trace_row(Buffer *out, const TraceRow *row, int variable_count, int digits) {
    json_item(out);
    put(out, "{");
    json_count_member(out, "iteration", row->iteration);
    json_string_member(out, "method", row->method->name);
    json_key(out, "x");
    put_values(out, row->x, variable_count, digits);
    json_number_member(out, "objective", row->objective, digits);
    json_number_member(out, "merit", row->merit, digits);
    json_number_member(out, "stationarity", row->stationarity, digits);
    json_number_member(out, "feasibility", row->feasibility, digits);
    for (int k = 0; k < row->method->column_count; k++) {
        const Column *const column = &row->method->columns[k];
        json_number_member(out, column->key, row->columns[k], column->whole ? 0 : digits);
    }
    put(out, "}");
}

static void put_point(Buffer *out, const Model *model, const Result *result) {
    const int digits = result->printed_digits;
    json_number_member(out, "objective", result->objective, digits);
    json_open_member(out, "x", "[");
    for (int j = 0; j < model->variable_count; j++)
        json_number(out, result->variables[j].value, digits);
    put(out, "]");
    put_multipliers(out, "multipliers", result->constraints, model->constraint_count, digits);
    put_multipliers(out, "bound_multipliers", result->variables, model->variable_count, digits);
    json_open_member(out, "kkt", "{");
    json_number_member(out, "stationarity", result->stationarity, digits);
    json_number_member(out, "feasibility", result->feasibility, digits);
    json_number_member(out, "complementarity", result->complementarity, digits);
    put(out, "}");
    json_string_member(out, "curvature", curvature_name(result->curvature));
}

static void put_nearest(Buffer *out, const Nearest *nearest, int count, int digits) {
    if (!nearest) {
        json_string_member(out, "nearest", NULL);
        json_string_member(out, "distance", NULL);
        return;
    }
    json_key(out, "nearest");
    put_values(out, nearest->x, count, digits);
    json_number_member(out, "distance", nearest->distance, digits);
    json_open_member(out, "right_digits", "[");
    for (int j = 0; j < count; j++)
        json_number(out, (Value){.nearest = nearest->right_digits[j]}, 0);
    put(out, "]");
    json_number_member(out, "nearest_objective", nearest->objective, digits);
    json_string_member(out, "nearest_curvature", curvature_name(nearest->curvature));
}

void put_json_certificate(Buffer *out, Certificate certificate) {
    if (!certificate.radius && !certificate.reason)
        return;
    json_open_member(out, "certificate", "{");
    json_flag_member(out, "proved", certificate.radius != NULL);
    if (certificate.radius) {
        json_key(out, "radius");
        put(out, certificate.radius);
    } else {
        json_string_member(out, "reason", certificate.reason);
    }
    put(out, "}");
}

void put_json_members(Buffer *out, const Model *model, const Result *result) {
    json_string_member(out, "name", model->name);
    json_string_member(out, "method", result->method->name);
    json_count_member(out, "bits", result->bits);
    json_string_member(out, "status", status_name(result->status));
    if (result->message)
        json_string_member(out, "message", result->message);
    put_point(out, model, result);
    put_names(out, model);
    put_uncertainty(out, result, model->variable_count);
    if (result->checked)
        put_nearest(out, result->nearest, model->variable_count, result->printed_digits);
    put_json_certificate(out, result->certificate);
    put_json_optima(out, model, result);
    put_json_sensitivity(out, model, result);
    json_count_member(out, "iterations", result->iterations);
    json_count_member(out, "evaluations", result->evaluations);
    json_number_member(out, "seconds", (Value){.nearest = result->seconds}, 0);
    for (int i = 0; i < result->figure_count; i++)
        json_number_member(out, result->figures[i].key, result->figures[i].value,
                           result->printed_digits);
    if (result->note_count > 0) {
        json_open_member(out, "notes", "[");
        for (int i = 0; i < result->note_count; i++) {
            json_item(out);
            json_string(out, result->notes[i]);
        }
        put(out, "]");
    }
    if (result->trace_count > 0) {
        json_open_member(out, "trace", "[");
        for (int i = 0; i < result->trace_count; i++)
            put_trace_row(out, &result->trace[i], model->variable_count, result->printed_digits);
        put(out, "]");
    }
}

void put_json_result(Buffer *out, const Model *model, const Result *result) {
    put(out, "{");
    put_json_members(out, model, result);
    put(out, "}\n");
}
