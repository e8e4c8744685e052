/* `kkt STUB -AMPL [NAME=VALUE...]`: reads STUB.nl and writes STUB.sol. */
#ifndef KKT_CLI_AMPL_AMPL_H
#define KKT_CLI_AMPL_AMPL_H

#include "cli/process.h"

/* `words` are those after the program's name. */
bool is_ampl_call(char *const *words, int count);

/* EXIT_OK whenever a .sol file is written, since clients read it only then. */
ExitStatus run_ampl(Arena *arena, char *const *words, int count);

#endif
