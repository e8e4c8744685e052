/* The commands, and the flags that are the command line's own. With the options of core/solve,
 * these tables are all that parsing and help know. */
#ifndef KKT_CLI_COMMAND_H
#define KKT_CLI_COMMAND_H

#include "base/error.h"
#include "cli/process.h"
#include "record/method_info.h"

typedef enum {
    COMMAND_SOLVE,
    COMMAND_SWEEP,
    COMMAND_CHECK,
    COMMAND_REPRODUCE,
    COMMAND_METHODS,
    COMMAND_COMPLETION,
    COMMAND_HELP,
    COMMAND_COUNT
} CommandId;
typedef enum {
    FLAG_OVER,
    FLAG_WITH,
    FLAG_CHAIN,
    FLAG_DATA,
    FLAG_WARM_START,
    FLAG_JOBS,
    FLAG_SHARD,
    FLAG_FORMAT,
    FLAG_TRACE,
    FLAG_QUIET,
    FLAG_ALLOW_HOOKS,
    FLAG_PLOT,
    FLAG_AT,
    FLAG_TABLE,
    FLAG_LIST,
    FLAG_PROBLEM,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_COUNT
} FlagId;
typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV } Format;

typedef struct {
    const char *text;
    FlagId flag; /* FLAG_OVER or FLAG_WITH */
} Over;

typedef struct {
    CommandId command;
    bool command_named; /* else it is `solve` by default */
    const char **operands;
    Assignment *options; /* for settings_resolve, which checks their values */
    Over *overs;
    int operand_count, option_count, over_count;
    OptionValue flags[FLAG_COUNT];
} Arguments;

/* Which of those in core/solve/options.h a command takes. */
typedef enum {
    OPTIONS_NONE,
    OPTIONS_OF_PRECISION,
    OPTIONS_OF_PROBLEM, /* all that steer no method */
    OPTIONS_ALL         /* and the methods' own */
} Options;

typedef struct {
    const char *name;
    const char *operands; /* as the usage line shows them */
    const char *summary;  /* a phrase */
    const char *details;  /* a paragraph */
    const char *examples; /* whole lines, or NULL */
    Options options;
    ExitStatus (*run)(Arena *arena, const Arguments *arguments);
} Command;

typedef struct {
    unsigned commands; /* bit c is set if command c takes it */
    char letter;       /* its short form, or 0 */
    Option option;
} Flag;

extern const Command solve_command, sweep_command, check_command, reproduce_command,
    methods_command, completion_command, help_command;
extern const Command *const commands[COMMAND_COUNT];
extern const Flag flags[FLAG_COUNT];

bool command_takes(CommandId command, FlagId flag);

/* For an option of the solver or of a method. */
bool command_takes_option(CommandId command, const char *name);

/* COMMAND_COUNT if there is none of that name. */
CommandId command_named(const char *name);

/* The command that a mistyped name may mean, or NULL. */
const char *nearest_command(const char *name);

/* `words` are those after the program's name. */
bool parse_arguments(Arena *arena, char *const *words, int count, Arguments *arguments,
                     Error *error);

bool flag_is_on(const Arguments *arguments, FlagId flag);

#endif
