-- The measurement of one row: prepared once, sampled in every round, and summed up in a record.
local copies = require "dropbench.bench.copies"
local native = require "dropbench.native.solver"
local probes = require "dropbench.bench.probes"
local rows = require "dropbench.bench.rows"
local statistics = require "dropbench.bench.statistics"
local util = require "dropbench.base.util"

local trial = {}

local COUNTED_NODES = 32 -- along an axis; the flops of a node do not depend on the mesh

---@class Trial
---@field row Row
---@field record table see docs/benchmarks.md
---@field own Subject?
---@field other Subject? of a pair
---@field package pool Pool
---@field package times number[]
---@field package other_times number[]
local Trial = {}
Trial.__index = Trial

---@param row Row
---@param pool Pool
---@return Trial
function trial.new(row, pool)
  return setmetatable({ row = row, pool = pool, times = {}, other_times = {},
    record = { name = row.name, case = row.case, keys = pool:keys(row), not_run = row.not_run },
  }, Trial)
end

---Makes the solvers, and measures what needs no clock.
function Trial:prepare()
  local row, pool, record = self.row, self.pool, self.record
  local problem = pool:problem(row)
  record.cells, record.dofs = problem.spec.cells, native.plan(problem.spec).dofs
  if row.memory then record.planned_bytes, record.measured_bytes = probes.memory(problem) end
  if row.untimed then return end
  if row.flops then
    local cells = math.ceil(COUNTED_NODES / (row.keys.degree + 1))
    local small = pool:problem(row, { cells = cells, k_eps = rows.THICK })
    record.flops, record.divisions = probes.flops(small)
  end
  if row.against then
    record.against = { keys = pool:keys(row, row.against), scalar = row.scalar }
    self.other = pool:subject(pool:problem(row, row.against), row.scalar and copies.load("scalar"))
  end
  self.own = pool:subject(problem)
  if row.traffic then record.traffic_bytes = probes.traffic(self.own) end
end

---The two runs of a pair follow each other at once, and take turns to go first.
---@param round integer
function Trial:sample(round)
  local own, other, settings = self.own, self.other, self.pool.settings
  if not own then return end
  local time, other_time
  if other and round % 2 == 0 then other_time = other:sample(settings.seconds) end
  if self.row.whole then
    time = own:slice(round / settings.rounds)
  else
    time = other and own:sample(settings.seconds) or self.pool:shared_sample(own, round)
  end
  if not time then return end
  table.insert(self.times, time)
  if other then table.insert(self.other_times, other_time or other:sample(settings.seconds)) end
end

---@param self Trial
local function add_whole_run(self)
  local record, status, problem = self.record, self.own.solver:status(), self.own.problem
  record.steps, record.step_seconds = status.steps, status.step_seconds
  if self.other then
    local mean = 1e9 * status.step_seconds / (status.steps * record.dofs)
    record.whole_ratio = record.against.ns and mean / record.against.ns.median
  else
    record.errors = { alpha1 = self.own.solver:errors(problem.solution).alpha1 }
    record.cpu_seconds = record.ns and 1e-9 * record.ns.median * record.dofs * status.steps
      or status.step_seconds
  end
end

---@param peak number Gflop/s
---@param bandwidth number? GB/s
function Trial:finish(peak, bandwidth)
  local row, record = self.row, self.record
  if not self.own then return end
  local status = self.own.solver:status()
  record.threads = status.threads
  record.troubled = util.index_of({ "tvd", "weno" }, self.own.problem.parameters.limiter)
    and status.troubled_mean
  record.ns = statistics.summary(self.times)
  record.cost = record.ns and statistics.scaled(record.ns, peak)
  if self.other then
    record.against.ns = statistics.summary(self.other_times)
    record.gain = row.gain and statistics.paired(self.other_times, self.times)
    record.ratio = not row.gain and statistics.paired(self.times, self.other_times) or nil
  end
  if row.whole then add_whole_run(self) end
  record.peak_share = record.flops and record.flops / record.cost.median
  record.bandwidth_share = record.traffic_bytes and bandwidth
    and record.traffic_bytes / record.ns.median / bandwidth
end

return trial
