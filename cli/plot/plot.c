#include "cli/plot/plot.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/plot/gnuplot.h"
#include "cli/print/layout.h"
#include "cli/replace.h"

enum { USUAL_COLUMNS = 80, LEAST_COLUMNS = 40 };

static bool find_medium(const char *path, Medium *medium) {
    static const char *const extensions[] = {
        [MEDIUM_SVG] = ".svg", [MEDIUM_PNG] = ".png", [MEDIUM_PDF] = ".pdf"};
    const char *const extension = strrchr(path, '.');
    for (*medium = 0; *medium < MEDIUM_TERMINAL; ++*medium)
        if (extension && strcasecmp(extension, extensions[*medium]) == 0)
            return true;
    return strcmp(path, "-") == 0;
}

bool plot_prepare(Arena *arena, const Arguments *arguments, Plot *plot) {
    *plot = (Plot){.path = arguments->flags[FLAG_PLOT].text,
                   .among_results = arguments->flags[FLAG_FORMAT].integer == FORMAT_TEXT};
    if (!plot->path)
        return true;
    if (!find_medium(plot->path, &plot->medium)) {
        complain("--plot: expected a file that ends in .svg, .png or .pdf, or '-' for the "
                 "terminal, not '%s'",
                 plot->path);
        return false;
    }
    if (arguments->operand_count > 1) {
        complain("--plot draws one problem, but %d files are given", arguments->operand_count);
        return false;
    }
    const char *const reason =
        plot->medium == MEDIUM_TERMINAL ? NULL : obstacle_to_writing(arena, plot->path);
    if (reason)
        complain("--plot: cannot write '%s': %s", plot->path, reason);
    return !reason;
}

static int columns_of(int descriptor) {
    struct winsize window;
    if (ioctl(descriptor, TIOCGWINSZ, &window) != 0 || window.ws_col < LEAST_COLUMNS)
        return USUAL_COLUMNS;
    return window.ws_col < PAGE_WIDTH ? window.ws_col : PAGE_WIDTH;
}

static bool show(const Plot *plot, const Buffer *drawing) {
    Buffer out = {.arena = drawing->arena};
    for (const char *line = drawing->bytes; *line;) {
        const size_t length = strcspn(line, "\n");
        put_bytes(&out, line, length);
        end_line(&out);
        line += length + (line[length] != '\0');
    }
    return plot->among_results ? write_output(&out) : write_all(STDERR_FILENO, &out);
}

/* gnuplot escapes < and & in a text, but XML forbids ]]> there too. */
static Buffer well_formed(const Buffer *svg) {
    Buffer out = {.arena = svg->arena};
    const char *rest = svg->bytes;
    for (const char *at; (at = strstr(rest, "]]>")); rest = at + strlen("]]>")) {
        put_bytes(&out, rest, (size_t)(at - rest));
        put(&out, "]]&gt;");
    }
    put(&out, rest);
    return out;
}

bool plot_draw(Arena *arena, const Plot *plot, const Picture *picture) {
    Buffer script = {.arena = arena}, drawing = {.arena = arena};
    Error error;
    const int columns = columns_of(plot->among_results ? STDOUT_FILENO : STDERR_FILENO);
    if (!put_script(&script, picture, plot->medium, columns)) {
        refuse(&error, "there is no finite value to draw");
    } else if (run_gnuplot(&script, &drawing, &error)) {
        if (plot->medium == MEDIUM_TERMINAL)
            return show(plot, &drawing);
        if (plot->medium == MEDIUM_SVG)
            drawing = well_formed(&drawing);
        if (replace_file(plot->path, &drawing, &error))
            return true;
    }
    complain("no plot: %s", error.message);
    return false;
}
