/* The name of every option of Ipopt's, whichever linear solvers it is built with. */
#ifndef KKT_CLI_AMPL_IPOPT_NAMES_H
#define KKT_CLI_AMPL_IPOPT_NAMES_H

/* The release whose interface kkt has. */
#define IPOPT_RELEASE "3.14.19"

/* By the kind of value that they take. Each list ends with NULL. */
extern const char *const ipopt_number_options[], *const ipopt_word_options[];

#endif
