-- Scoring series of kinetic energy: the period of each, against those that the case knows.
local captions = require "dropbench.problem.captions"
local columns = require "dropbench.case.columns"
local failure = require "dropbench.base.failure"
local json = require "dropbench.base.json"
local native = require "dropbench.native.score"
local parameters = require "dropbench.problem.parameters"
local period = require "dropbench.maths.period"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local oscillation = {}

local MOST_SAMPLES = 4000 -- longer series are averaged in blocks, which leaves the period as it is
local REFERENCE = { source = "string", period = "number", relative = "number?", reason = "string?" }

---@class Series
---@field path string
---@field rows integer
---@field times number[]
---@field energy number[]
---@field estimate PeriodEstimate?
---@field obstacle string? why there is none

---@param file userdata
---@param row integer
---@return number time
---@return number energy
local function checked_row(file, row)
  local time, energy = file:value("time", row), file:value("kinetic_energy", row)
  if row > 1 and time <= file:value("time", row - 1) then
    failure.input("%s: the time %s does not follow %s; times must rise, so remove what a restart "
      .. "repeated, or write more digits", file:place(row), values.text(time),
      values.text(file:value("time", row - 1)))
  elseif energy < 0 then
    failure.input("%s: the kinetic energy is negative", file:place(row))
  end
  return time, energy
end

---@param path string
---@param mapping table<string, string>
---@return Series
local function read(path, mapping)
  local file <close> = failure.as_input(native.open, path)
  local choice = columns.choose(path, file:describe(),
    { roles = columns.SERIES, mapping = mapping, series = true, dim = 0 })
  for _, role in ipairs(columns.SERIES) do
    if not choice.sources[role] then
      failure.input("%s: this case has no exact solution, and is scored by a series of time and "
        .. "kinetic_energy. Name %s with --column %s=NAME; the columns are %s", choice.place, role,
        role, columns.listed(choice.names))
    end
  end
  failure.as_input(file.read, file, choice.sources, choice.header)
  local series = { path = path, rows = file:rows(), times = {}, energy = {} }
  local block = (series.rows - 1) // MOST_SAMPLES + 1
  for first = 1, series.rows, block do
    local count, time_sum, energy_sum = math.min(block, series.rows - first + 1), 0, 0
    for row = first, first + count - 1 do
      local time, energy = checked_row(file, row)
      time_sum, energy_sum = time_sum + time, energy_sum + energy
    end
    table.insert(series.times, time_sum / count)
    table.insert(series.energy, energy_sum / count)
  end
  series.estimate, series.obstacle = period.estimate(series.times, series.energy)
  return series
end

---@class Oscillation
---@field files Series[]
---@field references { source: string, period: number, relative: number?, reason: string? }[]
---@field runs Run[] none
---@field warnings string[] none
local Oscillation = {}
Oscillation.__index = Oscillation

---@param prepared Problem
---@param paths string[]
---@param mapping table<string, string>
---@return Oscillation
function oscillation.measure(prepared, paths, mapping)
  local files = util.map(paths, function(path) return read(path, mapping) end)
  local case = prepared.case
  local references = case.periods(parameters.guarded(case.parameters, prepared.parameters))
  if type(references) ~= "table" then failure.input("periods must return a list") end
  for _, reference in ipairs(failure.check_list("periods", references)) do
    failure.check_fields("a period", reference, REFERENCE)
  end
  return setmetatable({
    files = files, references = references, runs = {}, warnings = {},
  }, Oscillation)
end

---@param t Study
function Oscillation:judge(t)
  local binding = util.filter(self.references, function(reference) return reference.relative end)
  for _, series in ipairs(self.files) do
    t:check(series.path .. ": has a period", series.estimate ~= nil, {
      measured = series.obstacle,
      reason = "The energy must peak twice or more, as one oscillation.",
    })
    for _, reference in ipairs(series.estimate and binding or {}) do
      t:expect(("%s: period, against %s"):format(series.path, reference.source),
        1e3 * series.estimate.period, {
          near = 1e3 * reference.period, relative = reference.relative, unit = "ms",
          reason = reference.reason,
        })
    end
  end
  if #binding == 0 then
    t:skip("no verdict on the period", "None is known closely enough for these parameters.")
  end
end

---@param t Study
function Oscillation:present(t)
  local heads = {
    "source", { label = "period (ms)", format = "%.5f" }, { label = "± (ms)", format = "%.5f" },
  }
  local rows = util.map(self.files, function(series)
    local found = series.estimate
    return { series.path, found and 1e3 * found.period, found and 1e3 * found.uncertainty }
  end)
  local last = self.files[#self.files]
  table.insert(heads, { label = "the last file is longer by (%)", format = "%.3f" })
  for _, reference in ipairs(self.references) do
    table.insert(rows, { reference.source, 1e3 * reference.period, false,
      last.estimate and 100 * (last.estimate.period / reference.period - 1) })
  end
  t:table {
    id = "periods", title = "Periods", columns = heads, rows = rows,
    caption = "± is the standard error of the fit; it does not include the error of the mesh.",
  }
  t:figure {
    id = "series-kinetic_energy", title = "History of kinetic energy",
    x = { label = captions.axis("time") }, y = { label = "kinetic energy, as given" },
    series = util.map(self.files, function(series)
      return { label = series.path, x = series.times, y = series.energy }
    end),
  }
end

---@return table its part of the JSON document
function Oscillation:document()
  local files = util.map(self.files, function(series)
    local found = series.estimate or {}
    return {
      path = series.path, rows = series.rows, period = found.period or json.null,
      period_uncertainty = found.uncertainty, damping = found.damping, cause = series.obstacle,
    }
  end)
  return { files = files, period = files[#files].period, references = self.references }
end

---@return { name: string, value: number }[] what the store keeps
function Oscillation:measurements()
  return util.map(util.filter(self.files, function(series) return series.estimate end),
    function(series)
      return { name = "period of " .. series.path, value = series.estimate.period }
    end)
end

return oscillation
