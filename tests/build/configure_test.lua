local cli = require "support.cli"
local lfs = require "lfs"
local tap = require "support.tap"

-- configure refuses a source tree that has spaces in its path, or a build of its own.
local source = cli.tmpdir()
for entry in lfs.dir(cli.source) do
  if not entry:find "^%." and entry ~= "config.status" then
    assert(lfs.link(cli.source .. "/" .. entry, source .. "/" .. entry, true))
  end
end

local function configure(...)
  local folder = cli.tmpdir()
  local result = cli.spawn { cwd = folder, source .. "/configure", "--quiet",
    "--disable-dependency-tracking", ... }
  return result, folder
end

tap.test("one run names every missing library by its Debian package", function()
  local result = configure("PKG_CONFIG_LIBDIR=" .. cli.tmpdir(), "PKG_CONFIG_PATH=")
  tap.equal(result.status, 1)
  tap.matches(result.stderr, "apt%-get install libmpfr%-dev libhdf5%-dev libsqlite3%-dev "
    .. "liblua5%.4%-dev")
end)

tap.test("missing Lua modules are named", function()
  local nowhere = cli.tmpdir() .. "/?"
  local result = configure("LUA_PATH_5_4=" .. nowhere, "LUA_CPATH_5_4=" .. nowhere)
  tap.equal(result.status, 1)
  tap.matches(result.stderr, "apt%-get install lua%-argparse lua%-dkjson lua%-filesystem\n")
end)

tap.test("a number of lanes that no vector has is refused", function()
  local result = configure "--with-lanes=3"
  tap.equal(result.status, 1)
  tap.matches(result.stderr, "must be 1, 2, 4 or 8")
end)

tap.test("options reach the compiler, and the user's flags come last", function()
  local result, folder = configure("--enable-portable", "--enable-werror", "--with-lanes=1",
    "--enable-sanitizers", "CFLAGS=-O0")
  tap.equal(result.status, 0, result.stderr)
  tap.matches(cli.read(folder .. "/config.h"), "\n#define DB_LANES 1\n")
  local command = cli.spawn { "make", "-n", "V=1", "-W", source .. "/src/main.c", "src/main.o",
    cwd = folder, env = { MAKEFLAGS = false } }.stdout
  tap.matches(command, "%-O3 .*%-fsanitize=address,undefined.*%-Werror .*%-O0 ")
  tap.ok(not command:find "=native", "no tuning for this machine")
end)

tap.done()
