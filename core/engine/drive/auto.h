/* The default: a rule that picks a method, and calls on another when that one ends short or leaves
 * a doubt. docs/methods.md states it. */
#ifndef KKT_DRIVE_AUTO_H
#define KKT_DRIVE_AUTO_H

#include "engine/drive/driver.h"

const Method *first_choice(Problem *problem);
Status run_auto(Driver *driver);

#endif
