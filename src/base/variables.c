#include "base/variables.h"

#include <string.h>

/* u and b are vectors; ψ, like a curl, is a pseudovector. */
const DbVariables db_standard_variables = {
    .count = DB_VARIABLES,
    .of = {[DB_RHO1] = {"rho1", "alpha1rho1", {1, 1, 1}, true},
           [DB_RHO2] = {"rho2", "alpha2rho2", {1, 1, 1}, true},
           [DB_U] = {"u", "rhou", {-1, 1, 1}, false},
           [DB_U + 1] = {"v", "rhov", {1, -1, 1}, false},
           [DB_U + 2] = {"w", "rhow", {1, 1, -1}, false},
           [DB_P] = {"p", "rhoE", {1, 1, 1}, true},
           [DB_ALPHA] = {"alpha1", "alpha1", {1, 1, 1}, true},
           [DB_B] = {"b1", "b1", {-1, 1, 1}, false},
           [DB_B + 1] = {"b2", "b2", {1, -1, 1}, false},
           [DB_B + 2] = {"b3", "b3", {1, 1, -1}, false},
           [DB_COLOUR] = {"c", "c", {1, 1, 1}, false},
           [DB_PSI] = {"psi1", "psi1", {1, -1, -1}, false},
           [DB_PSI + 1] = {"psi2", "psi2", {-1, 1, -1}, false},
           [DB_PSI + 2] = {"psi3", "psi3", {-1, -1, 1}, false}}};

int db_variables_find(const DbVariables *variables, const char *name) {
    for (int variable = 0; variable < variables->count; variable++)
        if (strcmp(name, variables->of[variable].primitive) == 0)
            return variable;
    return -1;
}
