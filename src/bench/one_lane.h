/* Follows config.h in the solver's copies, and overrules --with-lanes. */
#undef DB_LANES
#define DB_LANES 1
