#include "model/limits.h"
#include "read/read.h"
#include "tests/support/reading.h"

#include <stdlib.h>

/* A problem in the variable a, with ' for ". Without `csv` it must have its own data. */
static const Model *attempt(Arena *arena, const char *members, const char *csv, Error *error) {
    char *const json = arena_format(arena, "{'variables': ['a'],\n%s}", members);
    for (char *c = json; (c = strchr(c, '\''));)
        *c = '"';
    const Source data = csv ? (Source){"d.csv", csv, strlen(csv)} : (Source){0};
    return read_input(arena, (Input){{"p.json", json, strlen(json)}, .data = data}, error);
}

/* The data's values, column after column, or else the message. */
static const char *outcome(Arena *arena, const char *members, const char *csv) {
    Error error;
    const Model *const model = attempt(arena, members, csv, &error);
    if (!model)
        return arena_format(arena, "%s", error.message);
    const char *all = "";
    for (int k = 0; k < model->data.column_count; k++) {
        const DataColumn column = model->data.columns[k];
        const char *text = column.texts;
        for (int row = 0; row < model->data.row_count; row++, text += strlen(text) + 1) {
            assert_true(column.nearest[row] == strtod(text, NULL));
            all = arena_format(arena, "%s%s%.10g", all,
                               row ? " "
                               : k ? "; "
                                   : "",
                               column.nearest[row]);
        }
    }
    return all;
}

static const char line[] = "'residuals': ['a*x - y']";

static void every_dialect_gives_the_clean_result(void **state) {
    static const char *const files[] = {
        "x,y\n1,-2.5\n0.5,3000\n",
        "x,y\r\n1,-2.5\r\n0.5,3000",
        "x,y\r1,-2.5\r0.5,3000\r",
        "\xEF\xBB\xBFx,y\n1,-2.5\n0.5,3000\n",
        "x (\xB5m),y (\xB0)\n1,\2262.5\n0.5,3000\n",
        "y,x\n-2.5,+1\n3D3,.5\n",
        "x;y\n1;-2,5\n0,5;3000\n",
        "x;y\n1;−2,5\n0,5;3.000,0\n",
        "x;y\n1;-2,5\n0,5;3\u00A0000\n",
        "x, s;y, m\n1;-2,5\n5,0E-1;3,000e3\n",
        "x\ty\n1\t-2,5\n0,5\t3000\n",
        "x\t\ty\n1\t-2.5\n0.5\t3000\n",
        "  x    y\n  1   -2.5 \n0.5\t3000\n",
        "x (s)  y [m]\n1 -2,5\n0,5 3000\n",
        "x|y\n1|-2.5\n0.5|3000\n",
        " X , Y \n 1 , -2.5 \n0.5, \"3000\"\n",
        "\"x\",\"y\"\n\"1\",\"-2,5\"\n\"0,5\",\"3000\"\n",
        "x,y\n1,-2.5\n0.5,\"3,000.0\"\n",
        "sep=:\nx:y\n1:-2.5\n0.5:3000\n",
        "decimal=,\nx;y\n1;-2,500\n0,5;3.000\n",
        "Run 7: y against x\n\nDate,2024\nx,y\n1,-2.5\n0.5,3000\n",
        "The growth of y with x\nx y\n1 -2.5\n0.5 3000\n",
        "# y against x\n# 5\" pipe\nx y\n1 -2.5\n# 9 9\n0.5 3000\n",
        "# x y\n1 -2.5\n0.5 3000\n",
        "x,y\n# y,x\n1,-2.5\n0.5,3000\n",
        "#,x,y\n1,1,-2.5\n2,0.5,3000\n",
        "x,y\n(s),[m]\n\n1,-2.5\n  \n,\n0.5,3000\n,\n\n",
        "x,y,\n1,-2.5,\n0.5,3000,,\n",
        "note,x,y\n\"a, \"\"b\"\"\nc\",1,-2.5\n5\" pipe,0.5,3000\n",
        "x,y,note\n1,-2.5\n0.5,3000,late\n",
        "kind,x,y\nmean,1,-2.5\nmedian,0.5,3000\n",
        "```csv\nx,y\n1,-2.5\n0.5,3000\n```\n",
    };
    EACH_CASE (file, files) {
        const char *const got = outcome(*state, line, *file);
        if (strcmp(got, "1 0.5; -2.5 3000") != 0)
            fail_msg("<%s> gave <%s>", *file, got);
    }
}

static void what_is_in_doubt_is_refused(void **state) {
    static const char *const cases[][2] = {
        {"", "d.csv: the file is empty"},
        {"1,2\n3,4\n", "no header"},
        {"x,y\n", "d.csv:1: there are no rows"},
        {"x,z (m)\n1,2\n", "d.csv (line 1) are called x, z_m (\"z (m)\")"},
        {"x,y\n1,2\n\n3,\n", "d.csv:4: row 2, column \"y\": the value is missing"},
        {"x,y\n1,2\n3", "row 2, column \"y\": the value is missing"},
        {"x\ty\tz\n1\t\t3\n", "row 1, column \"y\": the value is missing"},
        {"x,y\nNA,NA\n1,2\n", "row 1, column \"x\": \"NA\" is not a number"},
        {"x,y\n1,2\n#N/A,3\n", "\"#N/A\" is not a number"},
        {"x,y\n1,2\n####,3\n", "\"####\" is not a number"},
        {"x,y\n(1),(2)\n1,2\n", "d.csv:2: does this row number the columns?"},
        {"x,y\n1,NaN\n", "\"NaN\" is not"},
        {"x,y\n1,inf\n", "\"inf\" is not"},
        {"x,y\n1,0x10\n", "\"0x10\" is not"},
        {"x,y\n1,5%\n2,6\n", "\"6\" stands among percentages"},
        {"x,y\n1,$5\n2,€6\n", "\"€6\" has another unit"},
        {"x,y\n1,(5)\n2,-6\n", "\"(5)\" may not be negative"},
        {"x,y\n1,(-5)\n", "\"(-5)\" is not"},
        {"x,y\n1,--5\n", "\"--5\" is not"},
        {"x,y\n1,1e2%\n", "\"1e2%\" is not"},
        {"x,y\n1,\"\n", "row 1, column \"y\": \"\"\" is not"},
        {"x;y\n1;1.200 €\n", "may have three decimals"},
        {"x\ty\n1\t950\n2\t2.000\n", "d.csv:3: row 2, column \"y\": \"2.000\" may have three"},
        {"x y\n1 987\n2 1.234\n", "may have three decimals"},
        {"x,y,n\n100,200.5,\n1000,2,000.5\n", "d.csv:3: is 2,000.5 one number or two?"},
        {"x,y,n\n1,900,\n2,1,800\n", "d.csv:3: is 1,800 one number or two?"},
        {"n,x,y\n% fat,1,2\nb,2,5\n", "d.csv:2: is this row a comment?"},
        {"n,x,y\na,1,2\n#b,2,5\n", "d.csv:3: is this row a comment?"},
        {"n,x,y\na,1,2\n# of eggs,2,5\n", "d.csv:3: is this row a comment?"},
        {"n,x,u,y\na,1,min,2\nSum,1,min,2\n", "d.csv:3: a row labelled \"sum\""},
        {"n,x,y\na,1,2\nb,2,5\nc,4,6\nCount,3,3\n", "d.csv:5: a row labelled \"count\""},
        {"n,x,y\na,1,2\nAvg.,1,2\n", "d.csv:3: a row labelled \"avg\""},
        {"n,x,y\na,1,2\nИтого:,1,2\n", "d.csv:3: a row labelled"},
        {"n,x,y\na,1,2\nb,2,4\nc,3,6\nSD,1,2\n", "d.csv:5: a row labelled \"sd\""},
        {"n,x,y\na,1,2\nb,2,5\nNorth total,3,7\nc,4,9\n", "d.csv:4: a row labelled"},
        {"n,x,y\nTotal,3,7\na,1,2\nb,2,5\n", "d.csv:2: a row labelled"},
        {"n,x,y\na,1,2\nb,2,5\nc,4,6\n,7,13\n", "d.csv:5: this row holds the totals"},
        {"n,x,y\n1,1,2\n2,2,5\n3,4,6\nKesk,2.33,4.33\n", "d.csv:5: this row holds the totals"},
        {"x,y\n1,2.5\n2,4.5\n4,8.5\n7,15.5\n5,10.5\n", "d.csv:5: this row holds the totals"},
        {"n,x,y\na,9,9\n\nb,1,2\nc,2,5\nd,4,6\n,7,13\n", "d.csv:7: this row holds the totals"},
        {"x,y\n1,-\n", "\"-\" is not"},
        {"x,y\n1,1.2.3\n", "\"1.2.3\" is not"},
        {"x,y\n1,2 3\n", "\"2 3\" is not"},
        {"x,y\n1,\"2\"3\n", "is not a number"},
        {"x,y\n1,1e999\n", "is too large"},
        {"x,y\n1,5,2,5\n", "d.csv:2: this row has 4 fields"},
        {"x,y,z\n1,2,3\n1,3\n", "d.csv:3: this row has 2 fields"},
        {"x y z\n1 2 3\n1 3\n", "d.csv:3: this row has 2 fields"},
        {"x,y,n\n1,2,\"a\n3,4,b\n", "d.csv:2: a quote is never closed"},
        {"x,y,n\n1,2,\"a\n3,4,\"b\"\n", "d.csv:2: a quote is never closed"},
        {"x;y\n1;1,234\n", "\"1,234\" may have three decimals"},
        {"x;y\n1;987\n2;1.234\n", "\"1.234\" may have three decimals"},
        {"x\ty\n0,5\t1.234\n", "\"1.234\" may have three decimals"},
        {"x,y\n0.5,\"1,234\"\n", "\"1,234\" may have three decimals"},
        {"n,x,y\na,1,2\nTotal,1,2\n", "d.csv:3: a row labelled \"total\""},
        {"n,x,y\na,1,2\n#2,1,2\n", "d.csv:3: is this row a comment?"},
        {"x,y\n1,\n\nx,y\n3,4\n", "d.csv:2: row 1"},
        {"X,Y\ny,x\n1,2\n", "d.csv:2: row 1"},
        {"x,y,y\n1,2,3\n", "could be column 2, \"y\", or column 3"},
        {"x,y (m),y (ft)\n1,2,3\n", "could be column 2, \"y (m)\", or column 3"},
        {"x,y,a\n1,2,3\n", "\"a\" is both a variable and a column"},
    };
    EACH_CASE (c, cases)
        assert_contains(outcome(*state, line, (*c)[0]), (*c)[1]);
}

static void other_numbers_settle_a_doubtful_mark(void **state) {
    static const char *const cases[][2] = {
        {"x;y\n0,5;1,234\n", "0.5; 1.234"},
        {"x;y\n1;1,234\n2;0,234\n", "1 2; 1.234 0.234"},
        {"x,y\n1,1.234\n2,987\n", "1 2; 1.234 987"},
        {"x\ty\n1\t1,234\n2\t1,234,567\n", "1 2; 1234 1234567"},
        {"decimal=.\nx;y\n1;1,234\n", "1; 1234"},
    };
    EACH_CASE (c, cases)
        assert_string_equal(outcome(*state, line, (*c)[0]), (*c)[1]);
}

static void guesses_are_noted_and_clean_files_are_not(void **state) {
    static const char *const cases[][3] = {
        {"x,y\n10%,\"$1,200.50\"\n0,-$3\n", "0.1 0; 1200.5 -3", "d.csv:2: in column \"x\", 10%"},
        {"x;y\n1;1.200,5 €\n2;-3 €\n", "1 2; 1200.5 -3", "is read as 1200.5"},
        {"x,y\n1,\"$1,200\"\n2,$ (3)\n", "1 2; 1200 -3", "$1,200 is read as 1200"},
        {"x,y\n(2),(3.5)\n1,2\n", "-2 1; -3.5 2", "(2) is read as -2"},
        {"x,y\n1,3.5-\n", "1; -3.5", "3.5- is read as -3.5"},
        {"n,x,y\na,1,2\n\",2,5\n\",3,6\n", "1 2 3; 2 5 6", "d.csv:3: ditto"},
        {"x,y,n\n1,2,a\n2,5,\"\n3,6,\"\n", "1 2 3; 2 5 6", "d.csv:3: ditto"},
        {"x y\n1 2\n\" 5\n〃 6\n", "1 1 1; 2 5 6", "d.csv:3: ditto"},
        {"x,y\n1,1.234\n2,987\n", "1 2; 1.234 987", "1.234 is read as 1.234"},
        {"x,y,n\n1,2,\n2,4,100\n", "1 2; 2 4", "4,100 is read as two numbers"},
        {"x,y\n1,2\n2,4\n3,6\n6,12\n", "1 2 3 6; 2 4 6 12", "d.csv:5: this row is taken as data"},
        {"x,y\n1,3\n3,7\n5,11\n3,7\n", "1 3 5 3; 3 7 11 7", "d.csv:5: this row is taken as data"},
        {"n,x,y\na,1,2\n# b,2,5\n", "1; 2", "d.csv:3: rows that begin"},
        {"x,y\n1,2\n2,4\n3,6\n", "1 2 3; 2 4 6", NULL},
        {"x,u,y\n1,min,2\n2,min,4\n3,min,6\n", "1 2 3; 2 4 6", NULL},
        {"n,x,y\ntotal N,3,6\ntotal P,1,2\ntotal K,2,4\n", "3 1 2; 6 2 4", NULL},
        {"x,y\n1,2\n# 3,99\n% a remark\n", "1; 2", NULL},
        {"n,x,y\n#ff0000,1,2\n#00FF00,2,5\n", "1 2; 2 5", NULL},
        {"n,x,y\nND,1,2\nSD,2,5\nTotal N,4,6\nTX,5,9\n", "1 2 4 5; 2 5 6 9", NULL},
        {"x\ty\n0\t1\n1\t2.718\n2\t7.389\n", "0 1 2; 1 2.718 7.389", NULL},
        {"n,x,y\n\", a\",1,2\n\"\nb\",2,5\n", "1 2; 2 5", NULL},
    };
    EACH_CASE (c, cases) {
        Error error;
        assert_string_equal(outcome(*state, line, (*c)[0]), (*c)[1]);
        const Model *const model = attempt(*state, line, (*c)[0], &error);
        if ((*c)[2])
            assert_contains(model->note_count ? model->notes[0] : (*c)[0], (*c)[2]);
        else if (model->note_count > 0)
            fail_msg("<%s> gave <%s>", (*c)[0], model->notes[0]);
    }
}

static void headings_have_natural_names(void **state) {
    static const char *const cases[][3] = {
        {"Time_s", "Time (s),Time (h)\n1,2\n", "1"},
        {"time", "n,Time (s)\n1,2\n", "2"},
        {"time", "n,Time （s）\n1,2\n", "2"},
        {"flow_rate", "n,Flow Rate [l/s]\n1,2\n", "2"},
        {"T + t", "t (s),T (K)\n1,2\n", "2; 1"},
        {"y", "y (fit),y\n1,2\n", "2"},
        {"Δp", "n,ΔP / bar\n1,2\n", "2"},
        {"_2θ", "n,2θ\n1,2\n", "2"},
        {"y", "y,z\n1,5\n", "1"},
        {"y", "Weights\ny\n1,5\n2\n\n", "1.5 2"},
        {"y", "y\n1\n\n2\n",
         "d.csv:3: row 2, column \"y\": the value is missing; --missing skip leaves out such rows"},
    };
    EACH_CASE (c, cases) {
        const char *const members = arena_format(*state, "'residuals': ['a - %s']", (*c)[0]);
        assert_string_equal(outcome(*state, members, (*c)[1]), (*c)[2]);
    }
    assert_contains(outcome(*state, "'residuals': ['a*T - t']", "t,u\n1,2\n"), "would both be");
    assert_contains(outcome(*state, "'residuals': ['a*pi - y']", "pi,y\n1,2\n"), "both a constant");
    assert_contains(outcome(*state, "'residuals': ['a - Time (s)']", "Time (s)\n1\n"), "Time_s");
}

static void only_used_columns_are_kept_with_every_digit(void **state) {
    Error error;
    const Model *const model = attempt(*state,
                                       "'define': {'f': 'a*y'}, 'residuals': ['f - 1'],"
                                       "'data': {'note': ['b'], 'y': [0.12345678901234567890123]}",
                                       NULL, &error);
    assert_non_null(model);
    assert_int_equal(model->data.column_count, 1);
    assert_string_equal(model->data.columns->texts, "0.12345678901234567890123");
    assert_true(graph_is_integer(&model->graph, model->objective, 0));
}

static void misused_data_is_refused(void **state) {
    static const char *const cases[][2] = {
        {"'minimize': 'a*y', 'data': {'y': [1]}", "write sum(...)"},
        {"'residuals': ['a - y'], 'upper': '2*y', 'data': {'y': [1]}", "in \"upper\""},
        {"'residuals': ['a'], 'data': {'y': [1]}", "uses a column of the data"},
        {"'residuals': ['h - y'], 'hook': {'command': ['true'], 'outputs': ['h']},"
         "'data': {'y': [1]}",
         "both a column and an output"},
        {"'residuals': ['a - mas'], 'data': {'mass': [1]}", "did you mean \"mass\"?"},
        {"'residuals': ['a*x - y'], 'data': {'x': [1, 2], 'y': [1]}", "its length is 1"},
        {"'residuals': ['a - y'], 'data': {'y': [1,\nnull]}", "p.json:3: in item 2 of \"y\""},
        {"'residuals': ['a - y'], 'data': {'y': [1e999]}", "not a finite number"},
        {"'residuals': ['a - y'], 'data': {'y': []}", "empty"},
        {"'residuals': ['a - y'], 'data': [1]", "the name of a CSV file"},
        {"'residuals': ['a - y'], 'data': 'no/such.csv'", "cannot find no/such.csv"},
        {"'residuals': ['a - y'], 'data': '.'", "not a regular file"},
        {"'residuals': ['a - y'], 'data': '-'", "use --data -"},
    };
    EACH_CASE (c, cases)
        assert_contains(outcome(*state, (*c)[0], NULL), (*c)[1]);
}

static void tables_past_the_limits_are_refused(void **state) {
    const char *const wide = repeated(*state, "1,", MOST_DATA_COLUMNS);
    assert_contains(outcome(*state, line, arena_format(*state, "x,y\n1,2\n%s1\n", wide)),
                    "too many columns");
    const char *const tall = repeated(*state, "1\n", MOST_DATA_ROWS + 1);
    assert_contains(outcome(*state, line, arena_format(*state, "x,y\n%s", tall)), "too many rows");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_dialect_gives_the_clean_result),
        cmocka_unit_test(what_is_in_doubt_is_refused),
        cmocka_unit_test(other_numbers_settle_a_doubtful_mark),
        cmocka_unit_test(guesses_are_noted_and_clean_files_are_not),
        cmocka_unit_test(headings_have_natural_names),
        cmocka_unit_test(only_used_columns_are_kept_with_every_digit),
        cmocka_unit_test(misused_data_is_refused),
        cmocka_unit_test(tables_past_the_limits_are_refused),
    };
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
