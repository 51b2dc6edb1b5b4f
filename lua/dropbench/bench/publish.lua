-- A benchmark document as the report and the history take it.
local figures = require "dropbench.bench.figures"
local tables = require "dropbench.bench.tables"
local util = require "dropbench.base.util"

local publish = {}

publish.REDUCED = "Tiny meshes and single steps. This shows that the benchmarks work, and says "
  .. "nothing of speed."

local UNDISTURBED_SHARE = 0.9

---@param document table
---@return { key: string, [integer]: table }[] the records of its rows, by group and in order
local function by_group(document)
  return util.grouped(document.rows, function(record) return record.name:match("^[^/]*") end)
end

---@param record table
---@return string? why the row has no figures
function publish.obstacle(record)
  if record.breakdown then return ("%s: %s"):format(record.name, record.breakdown) end
  return record.not_run and ("%s was not run: %s"):format(record.name, record.not_run)
end

---@param document table
---@return string? a warning, if other work took the core away
function publish.disturbance(document)
  local share = document.core.cpu_share
  if share >= UNDISTURBED_SHARE or document.reduced then return nil end
  return ("The machine was busy: the benchmarks had %.0f%% of a core, so their times are too long.")
    :format(100 * share)
end

---@param document table
---@return string
function publish.headline(document)
  local function count(list, holds) return #util.filter(list, holds) end
  local met = count(document.targets, function(target) return target.verdict == "met" end)
  local missed = count(document.targets, function(target) return target.verdict == "missed" end)
  local absent = count(document.rows, publish.obstacle)
  return ("%d of %d benchmarks measured"):format(#document.rows - absent, #document.rows)
    .. (met + missed > 0 and ("; %d of %d targets met"):format(met, met + missed) or "")
end

---The targets, the core, then each group.
---@param chosen Row[]
---@param document table
---@return StudyRecord[]
function publish.studies(chosen, document)
  local studies, series = {}, {}
  local function add(source, drawn, records)
    local notes = {}
    for _, record in ipairs(records or {}) do notes[#notes + 1] = publish.obstacle(record) end
    studies[#studies + 1] = {
      name = source.id, title = source.title, reduced = document.reduced and publish.REDUCED or nil,
      tables = { source }, figures = drawn or {}, notes = notes, checks = {}, runs = {},
    }
  end
  if #document.targets > 0 then add(tables.targets(document.targets)) end
  add(tables.core(document.core))
  for _, row in ipairs(chosen) do series[row.name] = row.series end
  for _, group in ipairs(by_group(document)) do
    add(tables.group(group.key, group), figures.group(group.key, group, series), group)
  end
  studies[1].notes[1] = publish.disturbance(document)
  return studies
end

-- What the history follows of a row. `speed` tells it which way is worse.
local FOLLOWED = {
  { "ns", path = "ns.median", speed = "time" }, { "ratio", path = "ratio.median", speed = "time" },
  { "gain", path = "gain.median", speed = "rate" }, { "flops", path = "flops" },
  { "bytes per node", path = "measured_bytes" }, { "L2 error", path = "errors.alpha1.L2" },
}

---@param record table
---@return table[]
local function measurements(record)
  local found = {}
  for _, followed in ipairs(FOLLOWED) do
    local value = tables.field(record, followed.path)
    found[#found + 1] = value and {
      name = ("%s on %s: %s"):format(record.name:match("/(.*)"), table.concat(record.cells, "×"),
        followed[1]),
      value = value, speed = followed.speed,
    }
  end
  return found
end

---The groups for the store. Reduced figures go under names of their own.
---@param document table
---@return table[]
function publish.history(document)
  local groups, core = {}, document.core
  local function add(name, list)
    name = name .. (document.reduced and "-reduced" or "")
    groups[#groups + 1] = #list > 0 and { case = "bench", name = name, measurements = list } or nil
  end
  add("machine", { { name = "peak (Gflop/s)", value = core.peak, speed = "rate" },
    core.bandwidth and { name = "bandwidth (GB/s)", value = core.bandwidth, speed = "rate" } })
  for _, group in ipairs(by_group(document)) do
    local list = {}
    for _, record in ipairs(group) do util.extend(list, measurements(record)) end
    add(group.key, list)
  end
  return groups
end

return publish
