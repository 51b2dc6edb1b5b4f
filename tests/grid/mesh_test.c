#include "grid/links.h"
#include "support/numbers.h"

static DbMesh mesh_of(DbMeshSettings settings) {
    DbMesh mesh;
    DbError error;
    for (int axis = 0; axis < 3; axis++)
        settings.upper[axis] = 1;
    assert_ok(db_mesh_init(&mesh, &settings, &error));
    return mesh;
}

static void assert_image(DbImage image, int index, bool mirrored, int ambient) {
    assert_int_equal(image.index, index);
    assert_int_equal(image.mirrored, mirrored);
    assert_int_equal(image.ambient, ambient);
}

static void each_boundary_has_its_image(void **state) {
    (void)state;
    const DbMesh mesh = mesh_of((DbMeshSettings){
        3,
        {2, 2, 2},
        .boundary = {DB_PERIODIC, DB_PERIODIC, DB_WALL, DB_WALL, DB_OUTFLOW, DB_PRESCRIBED}});
    assert_image(db_mesh_image(&mesh, 0, 3, -1), 5, false, -1);
    assert_image(db_mesh_image(&mesh, 0, 3, 13), 1, false, -1);
    assert_image(db_mesh_image(&mesh, 1, 3, -2), 1, true, -1);
    assert_image(db_mesh_image(&mesh, 1, 3, 7), 4, true, -1);
    assert_image(db_mesh_image(&mesh, 1, 3, 13), 1, false, -1);
    assert_image(db_mesh_image(&mesh, 2, 3, -2), 0, false, -1);
    assert_image(db_mesh_image(&mesh, 2, 3, 7), 5, false, 5);
}

/* Each cell holds its own number, so a fetch shows whom it reached. */
static void assert_links_reach_neighbours(const DbMesh *mesh) {
    DbLinks links;
    DbError error;
    assert_ok(db_links_init(&links, mesh, true, &error));
    vreal *numbers = db_vreals_new(mesh->blocks);
    vreal **by_block = test_calloc(mesh->blocks, sizeof(vreal *));
    for (size_t cell = 0; cell < mesh->cells; cell++) {
        numbers[db_block_of(cell)][db_lane_of(cell)] = (double)cell;
        by_block[db_block_of(cell)] = &numbers[db_block_of(cell)];
    }
    DB_EACH_POINT(at, mesh->box) {
        const size_t cell = db_box_index(mesh->box, at), block = db_block_of(cell);
        const DbLaneSet lane = db_lane_set(db_lane_of(cell));
        for (int side = 0; side < 2 * mesh->dim; side++) {
            vreal fetched;
            db_links_fetch(db_links_across(&links, block, side), by_block, 1, &fetched);
            assert_int_equal(fetched[db_lane_of(cell)], db_mesh_beside(mesh, at, side));
            assert_int_equal((links.edge[block][side] & lane) != 0,
                             db_mesh_on_edge(mesh, at, side));
        }
        const DbLinkRange around = db_links_around(&links, block);
        size_t neighbours = 0;
        for (const DbLink *link = around.begin; link < around.end; link++)
            neighbours += (link->lanes & lane) != 0;
        assert_int_equal(neighbours, db_box_count(db_cube(mesh->dim, 3)) - 1);
    }
    db_vreals_free(numbers);
    test_free((void *)by_block);
    db_links_free(&links);
}

static void links_reach_the_neighbours_on_meshes_of_any_shape(void **state) {
    (void)state;
    for (int dim = 1; dim <= 3; dim++)
        for (int nx = 1; nx <= 17; nx++) {
            const DbBoundaryKind ends = nx % 3 ? DB_PERIODIC : DB_WALL;
            const DbMesh mesh =
                mesh_of((DbMeshSettings){dim, {nx, 1 + nx % 5, 3}, .boundary = {ends, ends}});
            assert_links_reach_neighbours(&mesh);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_boundary_has_its_image),
        cmocka_unit_test(links_reach_the_neighbours_on_meshes_of_any_shape),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
