/* dropbench.native.score: exporting exact values, and comparing other solvers' results with them.
 *
 * Both take a request, a table of: spec (a problem's), flow, time, averages, ghosts, and by axis
 * the lists periodic and flat. */
#include "bind/score.h"
#include "bind/solver.h"
#include "score/compare.h"
#include "score/export.h"
#include "score/picture.h"
#include "score/recognition.h"

#include <math.h>

enum { PICTURE_SIDE = 160, MOST_CUT_POINTS = 2000 };

typedef struct {
    DbDomain domain;
    DbReference reference;
    bool averaged, ghosts;
} Request;

/* Pushes entry `axis` of the list under `key`, above that list. */
static void push_by_axis(lua_State *lua, int table, const char *key, int axis) {
    if (lua_getfield(lua, table, key) != LUA_TTABLE)
        db_lua_raise(lua, "%s must be a list, with an entry for each axis", key);
    lua_geti(lua, -1, axis + 1);
}

static DbDomain read_domain(lua_State *lua, int request, int spec) {
    DbDomain domain = {.dim = db_lua_integer(lua, spec, "dim")};
    luaL_argcheck(lua, domain.dim >= 1 && domain.dim <= 3, request, "dim must be 1, 2 or 3");
    for (int axis = 0; axis < domain.dim; axis++) {
        push_by_axis(lua, spec, "lower", axis);
        domain.lower[axis] = lua_tonumber(lua, -1);
        push_by_axis(lua, spec, "upper", axis);
        domain.upper[axis] = lua_tonumber(lua, -1);
        push_by_axis(lua, request, "periodic", axis);
        domain.periodic[axis] = lua_toboolean(lua, -1);
        push_by_axis(lua, request, "flat", axis);
        domain.flat[axis] = lua_toboolean(lua, -1);
        lua_pop(lua, 8);
    }
    return domain;
}

/* Leaves the spec, and above it the flow, on the stack, where they must stay. */
static void read_request(lua_State *lua, int index, Request *request) {
    luaL_checktype(lua, index, LUA_TTABLE);
    luaL_checkstack(lua, 2 * LUA_MINSTACK, NULL);
    lua_getfield(lua, index, "spec");
    const int spec = lua_gettop(lua);
    const DbDomain domain = request->domain = read_domain(lua, index, spec);
    request->averaged = db_lua_boolean_or(lua, index, "averages", false);
    request->ghosts = db_lua_boolean_or(lua, index, "ghosts", false);

    double length = 0;
    for (int axis = 0; axis < domain.dim; axis++)
        length = fmax(length, domain.upper[axis] - domain.lower[axis]);
    DbModelSettings settings = db_settings_default().model;
    db_lua_read_model(lua, spec, &settings);
    DbModel model;
    DbError error;
    db_lua_raise_unless_ok(lua, db_model_init(&model, &settings, length, &error), &error);
    const double time = db_lua_number(lua, index, "time");
    lua_getfield(lua, index, "flow");
    const DbFlow flow = db_lua_check_flow(lua, -1, &db_standard_variables);
    db_lua_raise_unless_ok(
        lua, db_reference_init(&request->reference, &flow, &model, &domain, time, &error), &error);
}

static DbCells recognise(lua_State *lua, DbTable *table, const Request *request) {
    const DbGhosts ghosts = request->ghosts ? DB_DROP_GHOSTS : DB_REFUSE_GHOSTS;
    DbCells cells;
    DbError error;
    db_lua_raise_unless_ok(lua, db_cells_confine(table, &request->domain, ghosts, &error), &error);
    db_lua_raise_unless_ok(lua, db_cells_recognise(&cells, table, &request->domain, &error),
                           &error);
    return cells;
}

static void require_boxes(lua_State *lua, const DbCells *cells) {
    if (!db_cells_are_boxes(cells))
        db_lua_raise(lua, "%s: averages need cells to be taken over, but %s", cells->table->name,
                     cells->kind == DB_UNIFORM
                         ? "these points are the nodes of a mesh, not its centres"
                         : "a volume does not give their shape. Add dx, dy and dz if they are "
                           "boxes; else leave out --averages, which limits the order to 2");
}

static void set_mesh(lua_State *lua, const DbCells *cells) {
    static const char *const KINDS[] = {"uniform", "boxes", "unstructured"};
    const bool uniform = cells->kind == DB_UNIFORM;
    db_lua_set_text(lua, "mesh",
                    uniform && !db_cells_are_boxes(cells) ? "nodes" : KINDS[cells->kind]);
    db_lua_set_boolean(lua, "vague", cells->vague);
    lua_newtable(lua);
    for (int axis = 0; axis < (uniform ? cells->domain.dim : 1); axis++) {
        lua_pushinteger(lua, uniform ? cells->ruler[axis].cells : (lua_Integer)cells->count);
        lua_rawseti(lua, -2, axis + 1);
    }
    lua_setfield(lua, -2, "cells");
}

static void set_scores(lua_State *lua, const DbScore scores[DB_QUANTITIES]) {
    lua_newtable(lua);
    for (int i = 0; i < DB_QUANTITIES; i++) {
        const DbScore *score = &scores[i];
        if (!score->known)
            continue;
        lua_newtable(lua);
        db_lua_set_number(lua, "L1", score->norms.l1);
        db_lua_set_number(lua, "L2", score->norms.l2);
        db_lua_set_number(lua, "Linf", score->norms.linf);
        db_lua_set_number(lua, "worst", (double)score->worst + 1);
        db_lua_set_number(lua, "largest", score->largest);
        db_lua_set_number(lua, "error", score->error);
        db_lua_set_number(lua, "swapped", score->swapped);
        db_lua_set_number(lua, "contrast", score->contrast);
        lua_setfield(lua, -2, db_role_name(i));
    }
    lua_setfield(lua, -2, "scores");
}

static void set_picture(lua_State *lua, const DbComparison *comparison) {
    const DbCells *cells = comparison->cells;
    int side[2];
    for (int axis = 0; axis < 2; axis++) {
        const int count = cells->kind == DB_UNIFORM ? cells->ruler[axis].cells : PICTURE_SIDE;
        side[axis] = count < 2 ? 2 : count < PICTURE_SIDE ? count : PICTURE_SIDE;
    }
    double *pixels = lua_newuserdatauv(lua, sizeof(double[PICTURE_SIDE][PICTURE_SIDE]), 0);
    db_paint_errors(cells, comparison->errors, side[0], side[1], pixels);
    lua_newtable(lua);
    db_lua_set_vector(lua, "values", pixels, side[0] * side[1]);
    db_lua_set_number(lua, "nx", side[0]);
    db_lua_set_number(lua, "ny", side[1]);
    lua_setfield(lua, -3, "picture");
    lua_pop(lua, 1);
}

/* { x, value, exact } of the cells along x through the centre, in the order of the file */
static void set_cut(lua_State *lua, const DbComparison *comparison) {
    const DbCells *cells = comparison->cells;
    size_t total = 0, seen = 0;
    for (size_t row = 0; row < cells->count; row++) {
        const DbCell cell = db_cells_at(cells, row);
        total += db_cell_is_central(&cells->domain, &cell, 1);
    }
    lua_newtable(lua);
    for (size_t row = 0; row < cells->count; row++) {
        const DbCell cell = db_cells_at(cells, row);
        if (!db_cell_is_central(&cells->domain, &cell, 1) || seen++ % (total / MOST_CUT_POINTS + 1))
            continue;
        double values[DB_QUANTITIES];
        db_row_quantities(cells->table, comparison->reference, row, values);
        lua_createtable(lua, 0, 3);
        db_lua_set_number(lua, "x", cell.x[0]);
        db_lua_set_number(lua, "value", values[comparison->shown]);
        db_lua_set_number(lua, "exact", values[comparison->shown] - comparison->errors[row]);
        lua_rawseti(lua, -2, luaL_len(lua, -2) + 1);
    }
    lua_setfield(lua, -2, "cut");
}

/* file:compare(request, shown or nil) -> { mesh, cells, vague, scores, cut, picture } */
static int compare(lua_State *lua) {
    DbTable *table = db_lua_check_table(lua, 1);
    const bool showing = !lua_isnoneornil(lua, 3);
    const int shown = showing ? db_lua_check_role(lua, 3) : 0;
    luaL_argcheck(lua, shown < DB_QUANTITIES, 3, "not a variable");
    Request request;
    read_request(lua, 2, &request);
    const DbCells cells = recognise(lua, table, &request);
    /* Over a cell of unknown shape, the value at the centroid is the average to second order. */
    const bool averaged = request.averaged && cells.kind != DB_UNSTRUCTURED;
    if (averaged)
        require_boxes(lua, &cells);
    const DbComparison comparison = {
        &cells, &request.reference, averaged, shown,
        showing ? lua_newuserdatauv(lua, cells.count * sizeof(double), 0) : NULL};
    DbScore scores[DB_QUANTITIES];
    DbError error;
    db_lua_raise_unless_ok(lua, db_compare(&comparison, scores, &error), &error);
    lua_newtable(lua);
    set_mesh(lua, &cells);
    set_scores(lua, scores);
    if (showing && scores[shown].known) {
        set_cut(lua, &comparison);
        if (request.domain.dim > 1)
            set_picture(lua, &comparison);
    }
    return 1;
}

static DbCells uniform_cells(lua_State *lua, int spec, const DbDomain *domain) {
    DbBox box = db_cube(3, 1);
    double rows = 1;
    for (int axis = 0; axis < domain->dim; axis++) {
        push_by_axis(lua, spec, "cells", axis);
        const double count = lua_tonumber(lua, -1);
        rows *= count;
        if (!(count >= 1 && rows <= DB_MOST_ROWS))
            db_lua_raise(lua, "cells: an export has from 1 to %d rows", DB_MOST_ROWS);
        box.extent[axis] = (int)count;
        lua_pop(lua, 2);
    }
    return db_cells_uniform(domain, box);
}

/* Point values can be given anywhere, and in any order; averages need a mesh. */
static DbCells cells_of_file(lua_State *lua, DbTable *table, const Request *request) {
    if (request->averaged) {
        const DbCells cells = recognise(lua, table, request);
        require_boxes(lua, &cells);
        return cells;
    }
    const DbGhosts ghosts = request->ghosts ? DB_KEEP_GHOSTS : DB_REFUSE_GHOSTS;
    DbError error;
    db_lua_raise_unless_ok(lua, db_cells_confine(table, &request->domain, ghosts, &error), &error);
    bool boxes = true;
    for (int axis = 0; axis < request->domain.dim; axis++)
        boxes = boxes && table->column[DB_ROLE_DX + axis].values;
    return (DbCells){.domain = request->domain,
                     .kind = boxes ? DB_BOXES : DB_UNSTRUCTURED,
                     .count = table->rows,
                     .table = table};
}

/* export(request, path, "csv" or "hdf5", { column... }, description, file or nil) -> rows */
static int export_values(lua_State *lua) {
    enum { REQUEST = 1, PATH, FORMAT, COLUMNS, DESCRIPTION, AT, SPEC };
    const char *path = luaL_checkstring(lua, PATH);
    const bool hdf = luaL_checkoption(lua, FORMAT, NULL, (const char *[]){"csv", "hdf5", NULL});
    luaL_checktype(lua, COLUMNS, LUA_TTABLE);
    lua_settop(lua, AT);
    Request request;
    read_request(lua, REQUEST, &request);
    const DbCells cells = lua_isnil(lua, AT)
                              ? uniform_cells(lua, SPEC, &request.domain)
                              : cells_of_file(lua, db_lua_check_table(lua, AT), &request);
    DbExport export = {.cells = &cells,
                       .reference = &request.reference,
                       .averaged = request.averaged,
                       .description = luaL_checkstring(lua, DESCRIPTION)};
    while (export.columns < DB_ROLES && lua_geti(lua, COLUMNS, export.columns + 1) != LUA_TNIL) {
        const int role = export.role[export.columns++] = db_lua_check_role(lua, -1);
        luaL_argcheck(lua, role <= DB_ROLE_VOLUME, COLUMNS, "not a variable, coordinate or size");
        lua_pop(lua, 1);
    }
    DbError error;
    db_lua_raise_unless_ok(lua, (hdf ? db_export_hdf : db_export_csv)(&export, path, &error),
                           &error);
    lua_pushinteger(lua, (lua_Integer)cells.count);
    return 1;
}

int db_lua_open_score(lua_State *lua) {
    static const luaL_Reg methods[] = {{"compare", compare}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"open", db_lua_open_data_file},
                                         {"export", export_values},
                                         {"run", db_lua_run_job},
                                         {"scratch_folder", db_lua_scratch_folder},
                                         {NULL, NULL}};
    db_lua_define_data_file(lua, methods);
    luaL_newlib(lua, functions);
    return 1;
}
