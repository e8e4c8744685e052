/* `kkt STUB -AMPL [NAME=VALUE...]`: reads STUB.nl and writes STUB.sol. */
#ifndef KKT_CLI_AMPL_AMPL_H
#define KKT_CLI_AMPL_AMPL_H

#include "cli/process.h"

/* `program` is the path by which it was started. Under Ipopt's name, every call is for run_ampl. */
bool is_named_ipopt(const char *program);

/* `words` are those after the program's name. */
bool is_ampl_call(char *const *words, int count);

/* EXIT_OK whenever there is an answer, of any kind, since clients read the .sol only then. */
ExitStatus run_ampl(Arena *arena, char *const *words, int count);

#endif
