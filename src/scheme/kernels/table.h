/* Defines KERNELS(), which returns the kernels for the including file's DIM and CLEANING. A file
 * that gives them no name is a module. */
#include "scheme/kernels/axis_terms.h"
#include "scheme/kernels/changes.h"
#include "scheme/kernels/muscl.h"
#include "scheme/kernels/parabolic.h"
#include "scheme/kernels/riemann.h"
#include "scheme/kernels/states.h"
#include "scheme/kernels/terms.h"

#ifndef KERNELS
#include "scheme/module.h"

#define KERNELS module_kernels
static DbKernels KERNELS(bool symmetric);

__attribute__((visibility("default")))
const DbModule db_module = {DB_MODULE_FORM, DIM, CLEANING, KERNELS};
#endif

DbKernels KERNELS(bool symmetric) {
    DbKernels kernels = {.fields = FIELDS,
                         .placed = PLACED,
                         .to_primitive = states_to_primitive,
                         .to_conserved = states_to_conserved,
                         .admissible = states_admissible,
                         .survey = states_survey,
                         .bounds = states_bounds,
                         .changes = subcell_changes,
                         .natural_scales = state_scales,
                         .primitive_minus_rate = nodes_primitive_minus_rate,
                         .mean_terms = nodes_mean_terms,
                         .axis_terms = state_axis_terms,
                         .constant_traces = cell_constant_traces,
                         .muscl_traces = cell_muscl_traces,
                         .parabolic_traces = cell_parabolic_traces,
                         .fluctuations = symmetric ? symmetric_fluctuations : ordered_fluctuations,
                         .imbalance = symmetric ? symmetric_imbalance : ordered_imbalance};
    EACH_BUILT_IN_FIELD(f) kernels.variable[f] = variable_of(f);
    EACH_AXIS(j) {
        kernels.fields_in_products[j] = fields_in_products(j);
        kernels.conserved_in_products[j] = conserved_in_products(j);
        if (conserved_in_products(j))
            kernels.parabolic_traces = NULL;
    }
    return kernels;
}
