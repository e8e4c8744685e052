/* A start that an earlier solve has computed, for a method that stays inside the limits. */
#ifndef KKT_ENGINE_DRIVE_WARM_START_H
#define KKT_ENGINE_DRIVE_WARM_START_H

#include "engine/drive/driver.h"

/* Such a method would begin by leaving the limits that the start has already found, so Newton's
 * steps get a brief try first. If they end at no optimum, this tells the method how near it is. */
bool finishes_warm_start(Driver *driver);

#endif
