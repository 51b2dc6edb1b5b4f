-- Compiling and caching, tried on a C file of one line.
local cli = require "support.cli"
local lfs = require "lfs"
local system = require "dropbench.native.system"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local tools = cli.tmpdir()
local SCRIPT = cli.write(tools .. "/compile.lua", [[
  local ok, result = pcall(require("dropbench.model.compile").library, arg[1] or "int answer = 42;")
  print(ok and assert(package.loadlib(result, "*")) and result or result)]])
-- The build's compiler, which leaves a mark each time that it runs.
local COUNTING = cli.write(tools .. "/cc",
  ('echo >>"$MARKS"; exec %s "$@"\n'):format(system.toolchain().program))

local function environment(home, changes)
  return util.merged({ HOME = home, TMPDIR = home, XDG_CACHE_HOME = false, DROPBENCH_CACHE = false,
    DROPBENCH_CC = "sh " .. COUNTING, DROPBENCH_CFLAGS = false, MARKS = home .. "/marks" }, changes)
end

-- The path of the object, or the message.
local function compile(home, changes, source)
  local result = cli.run { "lua", SCRIPT, source, env = environment(home, changes) }
  tap.equal({ result.status, result.stderr }, { 0, "" })
  return result.stdout:sub(1, -2)
end

local function compilations(home) return #cli.read(home .. "/marks") end

local function folder_of(path) return path:match "^(.*)/model%-%x+%.so$" end

tap.test("a source is compiled once, into a folder that is the user's alone", function()
  local home = cli.tmpdir() .. "/a $b 'c"
  lfs.mkdir(home)
  local path = compile(home)
  tap.equal({ compile(home), compilations(home) }, { path, 1 })
  tap.equal(folder_of(path), home .. "/.cache/dropbench")
  tap.equal(lfs.attributes(folder_of(path), "permissions"), "rwx------")
  tap.equal(cli.spawn { "ls", "-A", folder_of(path) }.stdout, path:match "[^/]*$" .. "\n")
  tap.ok(compile(home, {}, "int answer = 43;") ~= path, "another source")
  tap.ok(compile(home, { DROPBENCH_CFLAGS = "-O1" }) ~= path, "other flags")
end)

tap.test("an edit to a header that is included at second hand makes another entry", function()
  local home = cli.tmpdir()
  local script = cli.write(home .. "/headers.lua",
    ("require('dropbench.native.system').paths().headers = %q dofile %q"):format(home, SCRIPT))
  cli.write(home .. "/a.h", '#include "b.h"\n')
  local paths = util.map({ 1, 2 }, function(value)
    cli.write(home .. "/b.h", ("int answer = %d;\n"):format(value))
    return cli.run { "lua", script, '#include "a.h"', env = environment(home) }.stdout
  end)
  tap.equal(compilations(home), 2)
  tap.ok(paths[1] ~= paths[2])
end)

tap.test("a damaged entry is made again", function()
  local home = cli.tmpdir()
  local path = compile(home)
  local whole = cli.read(path)
  local changed = whole:sub(1, 999) .. string.char(whole:byte(1000) ~ 1) .. whole:sub(1001)
  for i, damaged in ipairs { "", whole:sub(1, 2000), changed } do
    cli.write(path, damaged)
    tap.equal({ compile(home), compilations(home) }, { path, 1 + i })
  end
end)

tap.test("of several processes at once, one compiles", function()
  local home = cli.tmpdir()
  local result = cli.spawn { "sh", "-c", 'for _ in 1 2 3 4; do "$0" lua "$1" & done; wait',
    cli.program, SCRIPT, env = environment(home) }
  tap.equal({ result.stdout, compilations(home) }, { (compile(home) .. "\n"):rep(4), 1 })
end)

tap.test("without a usable home the cache is a temporary folder", function()
  local home = cli.tmpdir()
  local fallback = ("%s/dropbench-%d"):format(home, system.user_id())
  tap.equal(folder_of(compile(home, { HOME = false })), fallback)
  tap.equal(folder_of(compile(home, { HOME = cli.write(home .. "/a file", "") })), fallback)
  tap.equal(folder_of(compile(home, { XDG_CACHE_HOME = home .. "/x" })), home .. "/x/dropbench")
end)

tap.test("a folder in which others can write is not used", function()
  local home = cli.tmpdir()
  local folder = folder_of(compile(home))
  cli.spawn { "chmod", "g+w", folder }
  tap.matches(folder_of(compile(home)), "/dropbench%-%d+$")
  tap.matches(compile(home, { DROPBENCH_CACHE = folder }), "other users can write in it$")
  tap.matches(compile(home, { TMPDIR = COUNTING }), "name one with DROPBENCH_CACHE$")
end)

tap.test("entries that are long unused go when another is made, and nothing else does", function()
  local home, long_ago = cli.tmpdir(), os.time() - 40 * 24 * 3600
  local unused, used = compile(home, {}, "int a;"), compile(home)
  local other = cli.write(folder_of(used) .. "/notes.so", "")
  for _, path in ipairs { unused, used, other } do lfs.touch(path, long_ago, long_ago) end
  compile(home)
  compile(home, {}, "int b;")
  local function exists(path) return lfs.attributes(path) ~= nil end
  tap.equal(util.map({ unused, used, other }, exists), { false, true, true })
end)

tap.test("a compiler that is missing or fails is named, and leaves nothing", function()
  local home = cli.tmpdir()
  tap.matches(compile(home, { DROPBENCH_CC = "no-such-cc" }),
    "needs a C compiler %(cannot run no%-such%-cc.*DROPBENCH_CC")
  tap.matches(compile(home, {}, "#error on purpose"), "could not compile.*on purpose")
  tap.equal(cli.spawn { "ls", "-A", home .. "/.cache/dropbench" }.stdout, "")
end)

tap.done()
