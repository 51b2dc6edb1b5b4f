-- Stopping and resuming from the command line, and checkpoints that have come to harm.
local User = require "cli.user"
local cli = require "support.cli"
local json = require "dropbench.base.json"
local launch = require "ranks.launch"
local lfs = require "lfs"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()

-- A limit on the size of files cuts a write short at a known place. It is set once MPI has started.
local LIMITER = [[if os.getenv "LIMITED" then
  os.execute "prlimit -p $PPID --fsize=20000 --core=0" end]]
user:write("rough.lua", LIMITER .. cli.read(cli.source .. "/tests/ranks/rough.lua"))

local RUN = { "run", "rough.lua", "degree=2", "limiter=tvd", "t_end=0.05", "interval=0.01",
  "threads=1", "--json" }

local function words(...) return util.extend(util.merged(RUN), { ... }) end

local function run_on(ranks, ...)
  local result = launch.run(ranks, user.folder, table.unpack(words(...)))
  return json.decode(result.stdout), result
end

local function run(...) return run_on(1, ...) end

local unbroken = run()

local function assert_as_unbroken(resumed, result)
  tap.ok(resumed, result.stderr)
  tap.equal({ resumed.digest, resumed.steps, resumed.series, resumed.troubled_mean },
    { unbroken.digest, unbroken.steps, unbroken.series, unbroken.troubled_mean })
end

local function listing(folder)
  local names = {}
  for name in lfs.dir(user:path(folder)) do names[#names + 1] = name:match "^[^.].*" end
  table.sort(names)
  return names
end

-- A folder with checkpoints of steps 2 and 4.
local function two_generations(folder)
  run("max_steps=2", "--checkpoint", folder .. "/c.h5")
  run("max_steps=4", "--checkpoint", folder .. "/c.h5")
  return folder .. "/c.h5"
end

tap.test("a run stopped by --max-wall after every step ends as an unbroken one", function()
  run("snapshots=0,0.02", "--out", "whole")
  local sittings, resumed, result = 0
  repeat
    resumed, result = run_on(launch.COUNTS[sittings + 1] or 1, "snapshots=0,0.02",
      "--out", "pieces", "--max-wall", "0")
    sittings = sittings + 1
    if not resumed then
      tap.equal({ result.status, result.stdout }, { 75, "" })
      tap.matches(result.stderr, "stopped by %-%-max%-wall at step " .. sittings .. ",.* resumes")
    end
  until resumed
  tap.equal({ sittings, resumed.resumed }, { resumed.steps, resumed.steps - 1 })
  tap.equal(listing "pieces", listing "whole", "no checkpoint is left")
  for _, name in ipairs { "series.csv", "snapshots.hdf.series", "snapshot-final.hdf",
    "cut-0002.csv" } do
    tap.ok(user:read("pieces/" .. name) == user:read("whole/" .. name), name)
  end
  tap.equal(listing "pieces/figures", listing "whole/figures")
end)

for _, case in ipairs { { "INT", 1 }, { "TERM", 1 }, { "USR1", 2 }, { "INT", 2 }, { "TERM", 3 } } do
  local signal, ranks = table.unpack(case)
  local name = ("SIG%s on %d ranks leaves a checkpoint of that step"):format(signal, ranks)
  if not util.index_of(launch.COUNTS, ranks) then
    tap.skip(name, "no MPI")
  else
    tap.test(name, function()
      local path = signal .. ranks .. ".h5"
      local wave = { "run", "wave.lua", "t_end=1e9", "threads=1", "--json" }
      local function with(...) return util.extend(util.merged(wave), { ... }) end
      local result = launch.signalled(signal, path, ranks, user.folder,
        with("--checkpoint", path, "--checkpoint-every", "0.02"))
      tap.equal(result.status, 75, result.stderr)
      local step = result.stderr:match("stopped by SIG" .. signal .. " at step (%d+),")
      tap.matches(result.stderr, "resumes from step " .. step .. ",")
      local further = ("max_steps=%d"):format(step + 5)
      local resumed = user:json(table.unpack(with(further, "--checkpoint", path)))
      tap.equal({ resumed.resumed, resumed.digest },
        { 1, user:json(table.unpack(with(further))).digest })
    end)
  end
end

-- At the limit SIGXFSZ kills as abruptly as SIGKILL. If it is ignored, the write fails as on a full
-- disk.
local function limited(ranks, ignore, ...)
  local command = launch.command(ranks)
  table.remove(command)
  util.extend(command, { "sh", "-c", (ignore and "trap '' XFSZ; " or "") .. 'exec "$@"', "sh" })
  command.cwd, command.env = user.folder, util.merged(launch.ENVIRONMENT, { LIMITED = "1" })
  return cli.spawn(util.extend(util.extend(command, { cli.program }), words(...)))
end

tap.test("a kill in the middle of a write loses only that write", function()
  local path = two_generations "killed"
  local before = user:read(path)
  for _, ranks in ipairs(launch.COUNTS) do
    tap.ok(limited(ranks, false, "max_steps=6", "--checkpoint", path).status > 128)
    tap.matches(table.concat(listing "killed", " "), "%.partial")
    tap.ok(user:read(path) == before)
  end
  assert_as_unbroken(run("--checkpoint", path))
  tap.equal(listing "killed", { "c.h5", "c.h5.previous" })
end)

tap.test("kill -9 of a run that does little but write leaves a checkpoint that resumes", function()
  local wave = { "run", "wave.lua", "dim=2", "cells=24", "t_end=1e9", "threads=1", "--json" }
  local function with(...) return util.extend(util.merged(wave), { ... }) end
  local result = launch.signalled("KILL", "nine.h5.previous nine.h5.new.*.partial", 1,
    user.folder, with("--checkpoint", "nine.h5", "--checkpoint-every", "0"))
  tap.equal(result.status, 128 + 9)
  local kept = user:json(table.unpack(with("max_steps=0", "--checkpoint", "nine.h5")))
  tap.ok(kept.steps > 0)
  tap.equal(kept.digest, user:json(table.unpack(with("max_steps=" .. kept.steps))).digest)
end)

tap.test("a full disk costs neither the run nor the last checkpoint", function()
  local path = two_generations "full"
  for _, ranks in ipairs(launch.COUNTS) do
    local result = limited(ranks, true, "--checkpoint", path, "--max-wall", "0")
    tap.equal(result.status, 75)
    tap.matches(result.stderr, "no checkpoint: cannot write full/c.h5: File too large\n"
      .. ".*at step 5,.* resumes from step 4,")
  end
  local result = limited(launch.COUNTS[2] or 1, true, "--checkpoint", path,
    "--checkpoint-every", "0")
  assert_as_unbroken(json.decode(result.stdout), result)
  tap.equal(select(2, result.stderr:gsub("no checkpoint", "")), 1)
  tap.equal(listing "full", { "c.h5", "c.h5.previous" })
  assert_as_unbroken(run("--checkpoint", path))
end)

local function flipped(bytes, place)
  return bytes:sub(1, place - 1) .. string.char(bytes:byte(place) ~ 1) .. bytes:sub(place + 1)
end

local DAMAGE = {
  { "cut short, after 0 bytes", function() return "" end },
  { "cut short, after 30 bytes", function(bytes) return bytes:sub(1, 30) end },
  { "cut short", function(bytes) return bytes:sub(1, -2) end },
  { "altered", function(bytes) return flipped(bytes, 400) end }, -- the seal
  { "altered", function(bytes) return flipped(bytes, 700) end }, -- HDF5's own tables
  { "altered", function(bytes) return flipped(bytes, #bytes - 100) end }, -- a subcell
  { "altered", function(bytes) return bytes .. "\n" end },
  { "not a dropbench%-checkpoint", function() return "x,y\n1,2\n" end },
}

tap.test("a damaged checkpoint is named, and the one before it is used", function()
  local path = two_generations "damaged"
  local good, previous = user:read(path), user:read(path .. ".previous")
  for k, damage in ipairs(DAMAGE) do
    user:write(path, damage[2](good))
    local resumed, result = run_on(launch.COUNTS[k] or 1, "--checkpoint", path)
    tap.matches(result.stderr, "damaged/c.h5 [%a ]*" .. damage[1] .. ".*c.h5.previous, at step 2")
    assert_as_unbroken(resumed, result)
    tap.ok(user:read(path .. ".previous") == previous, "the good one stays")
  end
end)

local function assert_refused(path, pattern, ...)
  local before = user:read(path)
  user:refused(pattern .. ".*%-%-fresh", ...)
  tap.ok(user:read(path) == before)
end

tap.test("with no good checkpoint the run is refused, until --fresh", function()
  local path = two_generations "ruined"
  user:write(path, user:read(path):gsub("version 1", "version 2", 1))
  assert_refused(path, "c.h5 has version 2, and this dropbench reads up to version 1",
    table.unpack(words("--checkpoint", path)))
  user:write(path, "x")
  user:write(path .. ".previous", "")
  assert_refused(path, "c.h5 is not a .*, and .*c.h5.previous is cut short",
    table.unpack(words("--checkpoint", path)))
  assert_as_unbroken(run("--checkpoint", path, "--fresh"))
  tap.equal(listing "ruined", { "c.h5" })
end)

tap.test("the checkpoint of another run is refused, with the difference", function()
  local path = two_generations "other"
  for assignment, pattern in pairs {
    ["cells=5x8"] = "its cells is 5x7, not 5x8", ["cfl=0.8"] = "its cfl is 0.9, not 0.8",
    ["time_order=2"] = "its time_order is unset, not 2",
  } do
    assert_refused(path, pattern, table.unpack(words(assignment, "--checkpoint", path)))
  end
  for _, ranks in ipairs(launch.COUNTS) do
    local _, result = run_on(ranks, "cfl=0.8", "--checkpoint", path)
    tap.ok(result.status == 2 and result.stderr:find "its cfl is 0.9", result.stderr)
  end
  assert_refused(path, "it is of the case rough", "run", "wave.lua", "--checkpoint", path)
  local script = user:read "rough.lua"
  for pattern, edit in pairs {
    ["its gamma1 is 4.7, not 4.6"] = { "gamma1 = 4.7", "gamma1 = 4.6" },
    ["its initial p is not this script's"] = { "and 10 or 1", "and 10.001 or 1" },
  } do
    user:write("rough.lua", (script:gsub(edit[1], edit[2])))
    assert_refused(path, pattern, table.unpack(words("--checkpoint", path)))
  end
  user:write("rough.lua", script)
end)

tap.test("a checkpoint outlives a trial in its folder, and a failure to write results", function()
  local _, result = run("--out", "kept", "--max-wall", "0", "--fresh")
  tap.matches(result.stderr, "The same command without %-%-fresh resumes from step 1")
  tap.equal(run("--out", "kept", "max_steps=0").steps, 0)
  os.remove(user:path "kept/run.json")
  lfs.mkdir(user:path "kept/run.json")
  tap.equal(select(2, run("--out", "kept")).status, 2)
  lfs.rmdir(user:path "kept/run.json")
  tap.equal(run("--out", "kept").resumed, 1)
end)

tap.test("bad options are refused before the run", function()
  user:refused("needs a place", "run", "wave.lua", "--max-wall", "1h")
  user:refused("needs the name of a file", "run", "wave.lua", "--checkpoint", "folder/")
  user:refused("needs the name of a file", "run", "wave.lua", "--checkpoint", ".", "--fresh")
  user:refused("cannot make the folder", "run", "wave.lua", "--checkpoint", "wave.lua/c.h5")
  for _, time in ipairs { "1,5", "soon", "1:30", "10x", "nan", "" } do
    user:refused("must be a time", "run", "wave.lua", "--out", "o", "--max-wall=" .. time)
  end
end)

tap.test("a checkpoint of format version 1 opens whole, and goes on", function()
  user:write("released.h5", cli.read(cli.source .. "/tests/fixtures/checkpoint-1.h5"))
  local stored = json.decode(cli.read(cli.source .. "/tests/fixtures/checkpoint-1.json"))
  local command = { "run", "rough.lua", "--checkpoint", "released.h5" }
  for name, value in pairs(stored.parameters) do
    if name ~= "max_steps" then table.insert(command, 3, name .. "=" .. tostring(value)) end
  end
  local opened = user:json(table.unpack(util.extend({ "run", "rough.lua", "max_steps=0" },
    { table.unpack(command, 3) })))
  tap.ok(stored.troubled_mean > 0 and stored.series.inflow_rhoE[2] ~= 0)
  for _, name in ipairs { "digest", "time", "steps", "troubled_mean", "first_order_cells" } do
    tap.equal(opened[name], stored[name], name)
  end
  for name, column in pairs(stored.series) do tap.equal(opened.series[name], column, name) end
  tap.equal(user:json(table.unpack(command)).time, stored.parameters.t_end)
end)

tap.done()
