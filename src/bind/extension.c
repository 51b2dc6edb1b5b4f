/* A scripted model's part of a spec: extension = { library = path, constants = { … },
 * fields = { { name =, parity = { ±1, ±1, ±1 } }, … } }. */
#include "bind/solver.h"
#include "measure/samples.h"
#include "scheme/module.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>

#ifdef __ELF__
#include <link.h>
#endif

static const char extension_type[] = "dropbench.extension";

typedef struct {
    DbExtension extension;
    void *library;
    double constants[];
} Loaded;

static int unload(lua_State *lua) {
    Loaded *loaded = luaL_checkudata(lua, 1, extension_type);
    if (loaded->library)
        dlclose(loaded->library);
    loaded->library = NULL;
    return 0;
}

static Loaded *push_with_constants(lua_State *lua, int table) {
    static const luaL_Reg methods[] = {{"__gc", unload}, {NULL, NULL}};
    const int count = db_lua_push_list(lua, table, "constants");
    Loaded *loaded = lua_newuserdatauv(lua, sizeof *loaded + (size_t)count * sizeof(double), 0);
    *loaded =
        (Loaded){.extension = {.constants = loaded->constants, .variables = db_standard_variables}};
    if (luaL_newmetatable(lua, extension_type))
        luaL_setfuncs(lua, methods, 0);
    lua_setmetatable(lua, -2);
    for (int k = 0; k < count; k++) {
        if (lua_rawgeti(lua, -2, k + 1) != LUA_TNUMBER)
            db_lua_raise(lua, "constant %d of the model must be a number", k + 1);
        loaded->constants[k] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    lua_remove(lua, -2);
    return loaded;
}

/* dlopen maps a file that was cut short, and the process dies on reading what is not there. */
static bool is_cut_short(FILE *file) {
#ifdef __ELF__
    ElfW(Ehdr) header;
    if (fread(&header, sizeof header, 1, file) != 1 || fseek(file, 0, SEEK_END) != 0)
        return true;
    return memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 &&
           (uint64_t)ftell(file) < header.e_shoff + (uint64_t)header.e_shnum * header.e_shentsize;
#else
    return feof(file);
#endif
}

static void open_library(lua_State *lua, const char *path, Loaded *loaded) {
    FILE *file = fopen(path, "rb");
    if (!file)
        db_lua_raise(lua, "cannot read the compiled model %s: %s", path, strerror(errno));
    const bool cut_short = is_cut_short(file);
    (void)fclose(file);
    /* Without a slash, dlopen would search the system's folders. */
    const char *explicit = lua_pushfstring(lua, "%s%s", strchr(path, '/') ? "" : "./", path);
    loaded->library = cut_short ? NULL : dlopen(explicit, RTLD_NOW | RTLD_LOCAL);
    loaded->extension.module = loaded->library ? dlsym(loaded->library, "db_module") : NULL;
    if (!loaded->extension.module)
        db_lua_raise(lua, "the compiled model %s is damaged, so delete it: %s", path,
                     cut_short ? "it is cut short" : dlerror());
}

/* A dim of 0 accepts any. */
static void check_module(lua_State *lua, const char *path, const DbModule *module, int dim,
                         bool cleaning) {
    static const DbModuleForm OWN = DB_MODULE_FORM;
    if (module->form.lanes != OWN.lanes)
        db_lua_raise(lua, "the compiled model %s has vectors of %u cells, and this program of %u",
                     path, module->form.lanes, OWN.lanes);
    if (memcmp(&module->form, &OWN, sizeof OWN) != 0)
        db_lua_raise(lua, "the compiled model %s is for another build of dropbench", path);
    if (dim != 0 && module->dim != dim)
        db_lua_raise(lua, "the compiled model %s is for dim=%d, not %d", path, module->dim, dim);
    if (module->cleaning != cleaning)
        db_lua_raise(lua, "the compiled model %s needs a base %s GLM cleaning", path,
                     module->cleaning ? "with" : "without");
}

static bool is_name(const char *text, size_t length) {
    static const char LETTERS[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    bool valid = length < DB_VARIABLE_NAME_SIZE && strspn(text, LETTERS) > 0;
    for (size_t k = 0; valid && k < length; k++)
        valid = text[k] && (strchr(LETTERS, text[k]) || strchr("0123456789_", text[k]));
    return valid;
}

/* From the top of the stack. */
static DbVariable read_field(lua_State *lua) {
    const int table = lua_gettop(lua);
    db_lua_check_keys(lua, table, (const char *const[]){"name", "parity", NULL});
    if (lua_getfield(lua, table, "name") != LUA_TSTRING ||
        !is_name(lua_tostring(lua, -1), lua_rawlen(lua, -1)))
        db_lua_raise(lua,
                     "a field's name must be a letter and at most %d more letters, digits or _, "
                     "not '%s'",
                     DB_VARIABLE_NAME_SIZE - 2, luaL_tolstring(lua, -1, NULL));
    DbVariable field = {0};
    memcpy(field.primitive, lua_tostring(lua, -1), lua_rawlen(lua, -1));
    memcpy(field.conserved, field.primitive, sizeof field.conserved);
    const bool three = db_lua_push_list(lua, table, "parity") == 3;
    for (int axis = 0; axis < 3; axis++) {
        if (!three || lua_rawgeti(lua, table + 2, axis + 1) != LUA_TNUMBER ||
            fabs(lua_tonumber(lua, -1)) != 1)
            db_lua_raise(lua, "the parity of %s must be 1 or -1 for each of three axes",
                         field.primitive);
        field.parity[axis] = (int)lua_tonumber(lua, -1);
    }
    lua_settop(lua, table);
    return field;
}

/* Returns its place. `psi_taken` has a bit for each component of ψ that the model already has. */
static int add_field(lua_State *lua, const DbVariable *field, DbVariables *fields,
                     unsigned *psi_taken) {
    const int known = db_variables_find(fields, field->primitive);
    if (known >= DB_PSI && known < DB_VARIABLES && !(*psi_taken >> (known - DB_PSI) & 1)) {
        if (memcmp(field->parity, fields->of[known].parity, sizeof field->parity) != 0)
            db_lua_raise(lua, "%s must be the component of a pseudovector", field->primitive);
        *psi_taken |= 1U << (known - DB_PSI);
        return known;
    }
    if (db_sample_find(fields, field->primitive) >= 0)
        db_lua_raise(lua, "a field cannot be named %s: the model has such a variable",
                     field->primitive);
    if (fields->count == DB_MOST_VARIABLES)
        db_lua_raise(lua, "a model can add at most %d fields besides psi1 to psi3",
                     DB_MOST_VARIABLES - DB_VARIABLES);
    fields->of[fields->count] = *field;
    return fields->count++;
}

static void read_fields(lua_State *lua, int table, DbExtension *extension) {
    const int count = db_lua_push_list(lua, table, "fields");
    unsigned psi_taken = extension->module->cleaning ? 7 : 0;
    for (int k = 1; k <= count; k++) {
        lua_rawgeti(lua, -1, k);
        const DbVariable field = read_field(lua);
        const int variable = add_field(lua, &field, &extension->variables, &psi_taken);
        if (db_variable_exists(&field, extension->module->dim))
            extension->variable[extension->stored++] = variable;
        lua_pop(lua, 1);
    }
}

bool db_lua_read_variables(lua_State *lua, int table, DbVariables *variables) {
    const int count = db_lua_push_list(lua, table, "fields");
    unsigned psi_taken = 0;
    *variables = db_standard_variables;
    for (int k = 1; k <= count; k++) {
        lua_rawgeti(lua, -1, k);
        const DbVariable field = read_field(lua);
        add_field(lua, &field, variables, &psi_taken);
        lua_pop(lua, 1);
    }
    lua_pop(lua, 1);
    return psi_taken != 0;
}

static void check_stored(lua_State *lua, const char *path, const DbExtension *extension) {
    const DbModule *module = extension->module;
    const int extra =
        module->kernels(false).fields -
        db_physics(module->dim, &(DbModel){.cleaning = module->cleaning}, false).kernels.fields;
    if (extra != extension->stored)
        db_lua_raise(lua, "the compiled model %s stores %d extra fields, not %d", path, extra,
                     extension->stored);
}

const DbExtension *db_lua_push_extension(lua_State *lua, int spec, int dim, DbVariant base) {
    if (lua_getfield(lua, spec, "extension") == LUA_TNIL)
        return NULL;
    const int table = lua_gettop(lua);
    db_lua_check_keys(lua, table, (const char *const[]){"library", "constants", "fields", NULL});
    Loaded *loaded = push_with_constants(lua, table);
    if (lua_getfield(lua, table, "library") != LUA_TSTRING)
        db_lua_raise(lua, "library must be the path of a compiled model");
    const char *path = lua_tostring(lua, -1);
    open_library(lua, path, loaded);
    check_module(lua, path, loaded->extension.module, dim, db_variant_cleans(base));
    read_fields(lua, table, &loaded->extension);
    check_stored(lua, path, &loaded->extension);
    lua_settop(lua, table + 1);
    lua_remove(lua, table);
    return &loaded->extension;
}
