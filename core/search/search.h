/* --starts: many solves, of which the best is reported. The caller has each run performed, on any
 * thread, and then entered, in order. A start depends only on the runs that are a whole window
 * before it, so the result is the same however many run side by side. */
#ifndef KKT_SEARCH_SEARCH_H
#define KKT_SEARCH_SEARCH_H

#include "base/error.h"
#include "record/result.h"
#include "record/settings.h"

typedef struct Search Search;

/* The search and its result live in `arena`, but it holds other memory until search_release. */
Search *search_new(Arena *arena, const Model *model, const Settings *settings);
void search_release(Search *search);

/* No run may begin before the one this many places earlier is entered. */
int search_window(const Search *search);

void search_perform(Search *search, int index, const atomic_int *interrupted);

/* False if the search is over, and no later run is to be entered. */
bool search_enter(Search *search, int index);

/* Once no run is going. Returns as `solve` does. */
bool search_conclude(Search *search, Result *result, Error *error);

#endif
