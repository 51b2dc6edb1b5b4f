-- Usage: dropbench lua run.lua FOLDER [TEXT]
-- Plants each bug whose name or file holds TEXT in a copy of the source, under FOLDER, and tells
-- which check of the quick tier catches it. Writes the same as a table to FOLDER/table.md.
local cli = require "support.cli"
local copy = require "mutation.copy"
local planting = require "mutation.planting"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"

local folder, wanted = assert(arg[1], "usage: run.lua FOLDER [TEXT]"), arg[2] or ""

-- The study and the check that fail, or nil and why there are none. A crash or a hang is no catch.
local function try(built, seconds, mutant)
  local text, reason = planting.apply(mutant, cli.read(built.source .. "/" .. mutant.file))
  if not text then return nil, "it does not apply: " .. reason end
  local planted <close> = built:plant(mutant.file, text)
  if planted.complaint then return nil, "it does not compile: " .. planted.complaint end
  local function odds(id) return copy.names(mutant.first, id) and 1e9 or 1 end
  local found = built:judge(seconds, odds)
  if found.outcome == "check" then return { found.study, found.detail } end
  if found.outcome == "survived" then return nil, "it survives the quick tier" end
  return nil, ("%s in %s: %s"):format(found.outcome, found.study, found.detail)
end

local mutants = util.filter(require "mutation.mutants", function(mutant)
  return mutant.name:find(wanted, 1, true) or mutant.file:find(wanted, 1, true)
end)
if #mutants == 0 then copy.give_up("no mutant matches " .. wanted) end

io.stdout:setvbuf "line"
local built = copy.new(folder)
local seconds = built:time_studies()

print("1.." .. #mutants)
local rows, all_caught = {}, true
for i, mutant in ipairs(mutants) do
  local failure, reason = try(built, seconds, mutant)
  all_caught = all_caught and failure ~= nil
  rows[i] = { mutant.name, table.unpack(failure or { "none", reason }) }
  print(("%s %d - %s <- %s: %s"):format(failure and "ok" or "not ok", i, table.unpack(rows[i])))
end
local columns = { { label = "Bug" }, { label = "Study" }, { label = "First check to fail" } }
cli.write(folder .. "/table.md", tables.markdown { columns = columns, rows = rows })
os.exit(all_caught)
