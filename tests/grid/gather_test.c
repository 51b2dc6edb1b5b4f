/* Windows from both layouts of the averages, and the transpositions behind them. */
#include "base/transpose.h"
#include "grid/gather.h"
#include "support/numbers.h"

enum { FIELDS = 11, PARTS = 3, NX = 5, NY = 2, MARGIN = 4, WIDTH = PARTS + 2 * MARGIN };
enum { LENGTH = PARTS * PARTS * FIELDS, BLOCKS = (NX * NY + DB_LANES - 1) / DB_LANES };

static double value(int x, int y, int field) {
    return 1 + 10000 * y + 100 * x + field;
}

/* The mesh is periodic along x and lies between walls along y, where field 1 changes its sign. */
static double seen_at(int x, int y, int field) {
    const int image = y < 0 ? -1 - y : y >= NY * PARTS ? 2 * NY * PARTS - 1 - y : y;
    return (image != y && field == 1 ? -1 : 1) *
           value((x + NX * PARTS) % (NX * PARTS), image, field);
}

static void fill(bool in_vectors, double blocks[BLOCKS][DB_LANES * LENGTH]) {
    for (int cell = 0; cell < NX * NY; cell++)
        for (int k = 0; k < LENGTH; k++) {
            const int lane = cell % DB_LANES, subcell = k / FIELDS;
            blocks[cell / DB_LANES][in_vectors ? k * DB_LANES + lane : lane * LENGTH + k] =
                value(cell % NX * PARTS + subcell % PARTS, cell / NX * PARTS + subcell / PARTS,
                      k % FIELDS);
        }
}

static void check_windows(const DbFineGrid *grid, int count) {
    DbCorners corners = {.count = count};
    for (int lane = 0; lane < count; lane++) {
        corners.first[lane][0] = 2 * lane % NX * PARTS;
        corners.first[lane][1] = lane % NY * PARTS;
    }
    vreal window[WIDTH * WIDTH * FIELDS];
    db_gather_averages(grid, &corners, db_cube(2, PARTS), MARGIN, window);
    for (int lane = 0; lane < count; lane++)
        for (int k = 0; k < WIDTH * WIDTH * FIELDS; k++) {
            const int x = corners.first[lane][0] - MARGIN + k / FIELDS % WIDTH;
            const int y = corners.first[lane][1] - MARGIN + k / FIELDS / WIDTH;
            assert_near(window[k][lane], seen_at(x, y, k % FIELDS), 0);
        }
}

static void each_lane_gets_its_window(void **state) {
    (void)state;
    const DbMeshSettings settings = {2,
                                     {NX, NY, 1},
                                     .upper = {1, 1, 1},
                                     .boundary = {DB_PERIODIC, DB_PERIODIC, DB_WALL, DB_WALL}};
    DbMesh mesh;
    DbError error;
    assert_ok(db_mesh_init(&mesh, &settings, &error));
    DbGhostRule ghosts;
    for (int f = 0; f < FIELDS; f++)
        ghosts.parity[2][f] = f == 1 ? -1 : 1;
    double blocks[BLOCKS][DB_LANES * LENGTH] = {0};
    const double *averages[BLOCKS];
    for (int block = 0; block < BLOCKS; block++)
        averages[block] = blocks[block];
    DbFineGrid grid = {&mesh, &ghosts, PARTS, FIELDS, .averages = averages};
    for (int layout = 0; layout < 2; layout++) {
        grid.in_vectors = layout;
        fill(grid.in_vectors, blocks);
        for (int count = 1; count <= DB_LANES; count++)
            check_windows(&grid, count);
    }
}

static void separating_writes_only_what_is_asked(void **state) {
    (void)state;
    enum { MOST = 3 * DB_LANES, OFFSET = 2 };
    vreal vectors[MOST];
    for (int k = 0; k < MOST * DB_LANES; k++)
        vectors[k / DB_LANES][k % DB_LANES] = value(k / DB_LANES, k % DB_LANES, 0);
    for (int count = DB_LANES; count <= MOST; count++) {
        double arrays[DB_LANES][OFFSET + MOST + 1] = {0}, *to[DB_LANES];
        for (int lane = 0; lane < DB_LANES; lane++)
            to[lane] = lane == count % (DB_LANES + 1) ? NULL : arrays[lane];
        vseparate((size_t)count, vectors, to, OFFSET);
        for (int lane = 0; lane < DB_LANES; lane++)
            for (int k = -OFFSET; k <= MOST; k++)
                assert_near(arrays[lane][OFFSET + k],
                            to[lane] && k >= 0 && k < count ? value(k, lane, 0) : 0, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_lane_gets_its_window),
        cmocka_unit_test(separating_writes_only_what_is_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
