-- Measures some rows. Each round samples every row once, so that a row's samples are spread over
-- the whole command, and a slow spell of the host spoils a few samples of each, not all of one.
local failure = require "dropbench.base.failure"
local hardware = require "dropbench.native.hardware"
local pool = require "dropbench.bench.pool"
local progress = require "dropbench.base.progress"
local statistics = require "dropbench.bench.statistics"
local system = require "dropbench.native.system"
local trial = require "dropbench.bench.trial"
local util = require "dropbench.base.util"

local rounds = {}

local STREAM_BYTES, REDUCED_STREAM_BYTES = 1 << 30, 1 << 24
local ROWS_BETWEEN_PEAKS = 10
local PEAK_SECONDS = 2e-3 -- so short that some samples escape the scheduler even on a busy machine

---Takes one stage of a trial. A failure costs only its row, whose record then says why.
---@param attempt Trial
---@param stage string
---@param ... any
local function take(attempt, stage, ...)
  local record = attempt.record
  if record.not_run or record.breakdown then return end
  local ok, problem = failure.protect(attempt[stage], attempt, ...)
  if ok then return end
  if problem.stopped then error(problem) end
  local broke_down = (attempt.own or {}).broke_down or (attempt.other or {}).broke_down
  record[broke_down and "breakdown" or "not_run"] = problem.message
end

---@param chosen Row[]
---@param reduced boolean
---@return integer? bytes to stream through, if any row needs the bandwidth
local function stream_bytes(chosen, reduced)
  local function needs_it(row) return row.traffic or row.name == "machine/bandwidth" end
  if not util.any(chosen, needs_it) then return nil end
  return math.min(reduced and REDUCED_STREAM_BYTES or STREAM_BYTES,
    system.machine().memory_bytes // 8)
end

---@param chosen Row[]
---@param settings BenchSettings
---@return table[] records of the rows, without those of the group "machine"
---@return table core its peak and bandwidth
function rounds.measure(chosen, settings)
  local line <close> = progress.start("bench")
  local shared, trials = pool.new(settings), {}
  local runs = util.filter(chosen, function(row) return row.keys end)
  local function show(round, i) line:show((round + i / #runs) / (settings.rounds + 1)) end
  for i, row in ipairs(runs) do
    trials[i] = trial.new(row, shared)
    take(trials[i], "prepare")
    show(0, i)
  end

  local core, peaks, bandwidths = { stream_bytes = stream_bytes(chosen, settings.reduced) }, {}, {}
  local stream = core.stream_bytes and failure.as_input(hardware.stream, core.stream_bytes)
  local function sample_peak()
    local flops_per_second, instructions = hardware.peak(PEAK_SECONDS)
    peaks[#peaks + 1], core.instructions = flops_per_second / 1e9, instructions
  end
  local started, cpu_started = system.clock(), os.clock()
  for round = 1, settings.rounds do
    sample_peak()
    bandwidths[round] = stream and stream() / 1e9
    for i, attempt in ipairs(trials) do
      take(attempt, "sample", round)
      if i % ROWS_BETWEEN_PEAKS == 0 then sample_peak() end
      show(round, i)
    end
  end

  core.cpu_share = (os.clock() - cpu_started) / (system.clock() - started)
  core.gflops, core.gbytes = statistics.summary(peaks), statistics.summary(bandwidths)
  core.peak, core.bandwidth = core.gflops.max, core.gbytes and core.gbytes.max
  for _, attempt in ipairs(trials) do take(attempt, "finish", core.peak, core.bandwidth) end
  return util.map(trials, function(attempt) return attempt.record end), core
end

return rounds
