/* The vocabulary as a completion script, in each shell's language. */
#ifndef KKT_CLI_COMPLETE_SHELLS_H
#define KKT_CLI_COMPLETE_SHELLS_H

#include "cli/complete/words.h"

void put_bash_completion(Buffer *out, const Vocabulary *all);
void put_zsh_completion(Buffer *out, const Vocabulary *all);

#endif
