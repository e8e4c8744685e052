/* Help, made from the tables of commands, flags and options. */
#ifndef KKT_CLI_USAGE_H
#define KKT_CLI_USAGE_H

#include "cli/command.h"

enum { HELP_WIDTH = 80 };

void put_program_help(Buffer *out);
void put_command_help(Buffer *out, CommandId id);

/* `operand` stands for the value; if it is NULL, one follows from the option's kind. */
void put_option_help(Buffer *out, const Option *option, const char *operand, char letter);

#endif
