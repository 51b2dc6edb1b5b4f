#include "base/flow.h"

const char *db_primitive_name(int variable) {
    static const char *const names[DB_VARIABLES] = {"rho1", "rho2",   "u",    "v",   "w",
                                                    "p",    "alpha1", "b1",   "b2",  "b3",
                                                    "c",    "psi1",   "psi2", "psi3"};
    return names[variable];
}

const char *db_conserved_name(int variable) {
    static const char *const names[DB_ALPHA] = {"alpha1rho1", "alpha2rho2", "rhou",
                                                "rhov",       "rhow",       "rhoE"};
    return variable < DB_ALPHA ? names[variable] : db_primitive_name(variable);
}
