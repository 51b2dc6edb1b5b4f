/* The geometry of slabs and halos, for more ranks than a test can start. */
#include "grid/halo.h"
#include "support/numbers.h"

enum { MOST_LAYERS = 13, ROW = 3 };

typedef struct {
    int layers, count, depth;
    DbBoundaryKind ends;
} Division;

static DbMesh share_of(Division division, int rank) {
    const DbMeshSettings settings = {.dim = 2,
                                     .cells = {ROW, division.layers},
                                     .upper = {1, 1},
                                     .boundary = {[2] = division.ends, division.ends},
                                     .ranks = {.rank = rank, .count = division.count}};
    DbMesh mesh;
    DbError error;
    assert_ok(db_mesh_init(&mesh, &settings, &error));
    db_mesh_add_halo(&mesh, division.depth);
    return mesh;
}

static void check_cells_in_reach_are_held(Division division) {
    int next_layer = 0;
    for (int rank = 0; rank < division.count; rank++) {
        const DbMesh mesh = share_of(division, rank);
        assert_int_equal(mesh.slab.first, next_layer);
        assert_in_range(mesh.slab.layers, division.layers / division.count,
                        division.layers / division.count + 1);
        next_layer += mesh.slab.layers;
        for (int y = mesh.slab.first - division.depth; y < next_layer + division.depth; y++) {
            const size_t cell = db_mesh_find(&mesh, (const int[]){ROW - 1, y, 0}, NULL);
            const int layer = db_mesh_image(&mesh, 1, 1, y).index;
            int at[3];
            assert_true(db_block_of(cell) < mesh.held_blocks);
            db_mesh_point(&mesh, cell, at);
            assert_true(at[0] == ROW - 1 && at[1] == layer);
            assert_int_equal(db_mesh_owns(&mesh, cell), db_mesh_owner(&mesh, layer) == rank);
        }
    }
    assert_int_equal(next_layer, division.layers);
}

/* A number for the layers, in order, that one rank sends to another or expects from it. */
static uint64_t traffic(Division division, int rank, int peer, bool incoming) {
    const DbMesh mesh = share_of(division, rank);
    DbHalo halo;
    DbError error;
    uint64_t code = 0;
    assert_ok(db_halo_init(&halo, &mesh, 1, &error));
    assert_true(halo.count <= 6 * (size_t)division.depth);
    for (const DbParcel *parcel = halo.parcels; parcel < halo.parcels + halo.count; parcel++) {
        int at[3];
        db_mesh_point(&mesh, parcel->first_cell, at);
        assert_int_equal(db_mesh_owns(&mesh, parcel->first_cell), !parcel->incoming);
        if (parcel->peer == peer && parcel->incoming == incoming)
            code = 1000003 * code + (uint64_t)(1000 * at[1] + 10 * parcel->distance + parcel->side);
    }
    db_halo_free(&halo);
    return code;
}

static void check_parcels_match(Division division) {
    for (int from = 0; from < division.count; from++)
        for (int to = 0; to < division.count; to++) {
            assert_true(traffic(division, from, to, false) == traffic(division, to, from, true));
            assert_true(to != from + 1 || traffic(division, from, to, false) != 0);
        }
}

static void for_each_division(void (*check)(Division)) {
    for (int layers = 1; layers <= MOST_LAYERS; layers++)
        for (int count = 1; count <= layers; count++)
            for (int depth = 1; depth <= 11; depth += 2) {
                check((Division){layers, count, depth, DB_PERIODIC});
                check((Division){layers, count, depth, DB_WALL});
            }
}

static void slabs_tile_the_mesh_and_halos_hold_all_in_reach(void **state) {
    (void)state;
    for_each_division(check_cells_in_reach_are_held);
}

static void each_parcel_sent_is_expected(void **state) {
    (void)state;
    for_each_division(check_parcels_match);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slabs_tile_the_mesh_and_halos_hold_all_in_reach),
        cmocka_unit_test(each_parcel_sent_is_expected)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
