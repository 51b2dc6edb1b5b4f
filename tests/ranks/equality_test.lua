-- Neither the number of ranks nor a checkpoint may change a bit of any result.
local cli = require "support.cli"
local json = require "dropbench.base.json"
local launch = require "ranks.launch"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local function survey(ranks, ...)
  local result = launch.run(ranks, nil, "lua", cli.source .. "/tests/ranks/survey.lua", ...)
  return assert(json.decode(result.stdout), result.stderr)
end

local function outcome(result)
  local fields = util.merged(result)
  fields.ranks, fields.resumed = nil, nil
  return fields
end

local last_folder, last_ranks = cli.tmpdir(), 1
local serial = survey(1, last_folder)

local function count(runs, holds)
  return #util.filter(runs, function(pair) return holds(pair.whole) end)
end

tap.test("the survey meets troubled cells, fall-backs, inflow and breakdowns", function()
  tap.ok(count(serial, function(run) return run.troubled_max > 0 end) >= 15)
  tap.ok(count(serial, function(run) return run.first_order_cells > 0 end) >= 3)
  tap.ok(count(serial, function(run) return run.breakdown end) >= 3)
  tap.ok(count(serial, function(run) return (run.series.inflow_rhoE[2] or 0) ~= 0 end) >= 10)
end)

for _, ranks in ipairs { 2, 3, 1 } do
  local name = ("-n %d gives the serial, unbroken results, also from the checkpoints of -n %d")
    :format(ranks, last_ranks)
  if not util.index_of(launch.COUNTS, ranks) then
    tap.skip(name, "no MPI")
  else
    tap.test(name, function()
      local folder = cli.tmpdir()
      local shared = survey(ranks, folder, last_folder)
      last_folder, last_ranks = folder, ranks
      tap.ok(count(shared, function(run) return run.resumed and run.steps > 3 end) >= 35)
      for k, pair in ipairs(serial) do
        local cells = pair.whole.cells
        tap.equal(shared[k].whole.ranks, math.min(ranks, cells[#cells]), pair.label)
        tap.equal(outcome(shared[k].head), outcome(pair.head), pair.label)
        tap.equal(outcome(shared[k].whole), outcome(pair.whole), "resumed " .. pair.label)
      end
    end)
  end
end

tap.done()
