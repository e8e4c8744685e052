#include "read/notes.h"

void note_line(const FileNotes *notes, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const remark = arena_vformat(notes->arena, format, arguments);
    va_end(arguments);
    APPEND(notes->arena, notes->model->notes, notes->model->note_count,
           arena_format(notes->arena, "%s:%d: %s", notes->file, line, remark));
}
