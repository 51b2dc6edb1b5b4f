-- Usage: dropbench lua run.lua FOLDER [TEXT]
-- Plants each bug whose name or file holds TEXT in a copy of the source, under FOLDER, and tells
-- which check of the quick tier catches it. Writes the same as a table to FOLDER/table.md.
local cli = require "support.cli"
local json = require "dropbench.json"
local lfs = require "lfs"
local planting = require "mutation.planting"
local tables = require "dropbench.report.tables"
local util = require "dropbench.util"

local folder, wanted = assert(arg[1], "usage: run.lua FOLDER [TEXT]"), arg[2] or ""
local source, build = folder .. "/source", folder .. "/build"
local SECONDS = "300" -- for one case; a mutant that hangs is an error, not a catch
local COPIED = { "Makefile.am", "configure.ac", "build-aux", "m4", "src", "tests", "lua", "cases",
  "reference", "reports", "man", "LICENSE" }

local function give_up(reason)
  print("Bail out! " .. reason)
  os.exit(2)
end

local function must(command)
  local result = cli.spawn(command)
  if result.status ~= 0 then give_up(command[1] .. " failed:\n" .. result.stderr) end
end

local function make() return cli.spawn { "make", "-s", "-C", build, "dropbench" } end

-- Unoptimised kernels run slowly, and -O3 compiles slowly.
local function prepare()
  must { "rm", "-rf", "--", source, build }
  must { "mkdir", "-p", "--", source, build }
  for _, name in ipairs(COPIED) do must { "cp", "-R", "--", cli.source .. "/" .. name, source } end
  must { "autoreconf", "--install", cwd = source }
  must { "../source/configure", "--quiet", "CFLAGS=-O1 -g0", cwd = build }
  must { "make", "-s", "-C", build, "dropbench" }
end

-- The first failed check among the quick studies of CASE or CASE/STUDY; false if all pass.
local function first_failure(target)
  local case, study = target:match "^([^/]+)/?(.*)$"
  local result = cli.spawn { "timeout", SECONDS, "env", "PATH=", -- so that no figures are drawn
    build .. "/dropbench", "verify", case, "--study", study == "" and "*" or study, "--json",
    "--fresh", "--no-baselines", "--out", folder .. "/report" }
  if result.status > 1 then return nil, ("%s ends with status %d"):format(target, result.status) end
  for _, record in ipairs(json.decode(result.stdout).cases[1].studies) do
    for _, check in ipairs(record.checks or {}) do
      if check.verdict == "fail" then return { case .. "/" .. record.name, check.name } end
    end
  end
  return false
end

local function first_failure_among(targets)
  for _, target in ipairs(targets) do
    local failure, reason = first_failure(target)
    if failure ~= false then return failure, reason end
  end
  return nil, "it survives the quick tier"
end

local function try(mutant, cases)
  local path = source .. "/" .. mutant.file
  local original = cli.read(path)
  local planted, reason = planting.apply(mutant, original)
  if not planted then return nil, "it does not apply: " .. reason end
  cli.write(path, planted)
  local _ <close> = setmetatable({}, { __close = function() cli.write(path, original) end })
  local made = make()
  if made.status ~= 0 then return nil, "it does not compile: " .. made.stderr end
  return first_failure_among(util.extend({ mutant.first }, cases))
end

local mutants = util.filter(require "mutation.mutants", function(mutant)
  return mutant.name:find(wanted, 1, true) or mutant.file:find(wanted, 1, true)
end)
if #mutants == 0 then give_up("no mutant matches " .. wanted) end

io.stdout:setvbuf "line"
prepare()
local cases = {}
for name in lfs.dir(source .. "/cases") do cases[#cases + 1] = name:match "(.+)%.lua$" end
table.sort(cases)
for _, case in ipairs(cases) do
  local failure, reason = first_failure(case)
  if failure ~= false then give_up("with no bug: " .. (reason or table.concat(failure, ": "))) end
end

print("1.." .. #mutants)
local rows, all_caught = {}, true
for i, mutant in ipairs(mutants) do
  local failure, reason = try(mutant, cases)
  all_caught = all_caught and failure ~= nil
  rows[i] = { mutant.name, table.unpack(failure or { "none", reason }) }
  print(("%s %d - %s <- %s: %s"):format(failure and "ok" or "not ok", i, table.unpack(rows[i])))
end
local columns = { { label = "Bug" }, { label = "Study" }, { label = "First check to fail" } }
cli.write(folder .. "/table.md", tables.markdown { columns = columns, rows = rows })
os.exit(all_caught)
