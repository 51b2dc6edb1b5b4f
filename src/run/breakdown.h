/* Giving up: where and why a run cannot go on. */
#ifndef DROPBENCH_RUN_BREAKDOWN_H
#define DROPBENCH_RUN_BREAKDOWN_H

#include "run/run.h"

/* Records a breakdown at the first unphysical one of a cell's new nodes, or of its new subcells. */
void db_break_down(DbSolver *solver, double dt, size_t cell, bool in_subcells);

/* Gives all ranks the breakdown of the lowest that has one, if any has. */
void db_agree_on_breakdown(DbSolver *solver);

#endif
