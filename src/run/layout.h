/* How the state is to be read. A cell holds a polynomial, by its values at the nodes, and while it
 * is troubled also the averages of its subcells. A finite volume is a cell with one node. */
#ifndef DROPBENCH_RUN_LAYOUT_H
#define DROPBENCH_RUN_LAYOUT_H

#include "grid/mesh.h"
#include "scheme/basis.h"
#include "scheme/physics.h"

typedef struct {
    DbMesh mesh;
    DbPhysics physics;
    bool finite_volumes;
    int degree; /* of the scheme's polynomials, be they stored or reconstructed */
    DbQuadrature nodes, subcells;
    size_t node_count, subcell_count; /* of a cell */
} DbLayout;

#endif
