/* The predictor of a block, and the traces that it leaves on the faces. The limiter needs them
 * again beside troubled cells. Keeping all would send them through main memory, so they are kept
 * only where it has lately needed them, and elsewhere made a second time, with the same bits. */
#ifndef DROPBENCH_RUN_TRACES_H
#define DROPBENCH_RUN_TRACES_H

#include "run/run.h"

/* Stores the block's traces, and gives the averaged terms, somewhere in `work`. See
 * db_ader_predict for `fetch`. */
vreal *db_traces_predict(const DbStep *step, size_t block, DbFetch *fetch, vreal *work);

/* Makes this step's traces of some blocks available again. */
void db_traces_recall(const DbStep *step, const DbList *blocks);

#endif
