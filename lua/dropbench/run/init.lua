-- The record of one run, as studies, sweeps and the store see it.
local failure = require "dropbench.base.failure"
local series = require "dropbench.run.series"
local util = require "dropbench.base.util"

local run = { FORMAT = "dropbench-run", NORMS = { "L1", "L2", "Linf" }, ABSENT = "not run" }

-- The fields of a record that are not the case's to set in `measure`.
local RESERVED = {
  "format", "version", "case", "parameters", "cells", "domain", "status", "time", "steps", "dofs",
  "threads", "seconds", "step_seconds", "digest", "troubled_mean", "troubled_max",
  "first_order_cells", "breakdown", "errors", "series", "observations", "outputs", "error",
  "history",
}

-- Ours too, unless `measure` gives a result the same name.
local YIELDING = {
  "ranks", "cpu_seconds", "resumed", "resumed_across", "bytes_per_step", "external",
  "from_record", "scaled_cells", "tvd_cells", "warnings",
}

---@class Run
---@field case string
---@field parameters table<string, any>
---@field cells integer[]
---@field domain { lower: number[], upper: number[] }
---@field status "finished"|"breakdown"|"not run" the last has no results: it lacks a record
---@field time number
---@field steps integer
---@field dofs integer
---@field step_seconds number
---@field errors table? of a finished run with an exact solution
---@field breakdown { time: number, position: number[], cause: string, errors: table? }?
---@field warnings table<string, string>? what the guard of a scripted model has said, by kind
---@field series table<string, number[]>?
---@field observations any[]? what the observer returned, in order of time
---@field resumed_across Crossing[]? the changes of script or build that it has gone on through
---@field from_record table? the provenance, `file`, `quantities` and `partial` of its record
local Run = {}
Run.__index = Run

---One norm of one error. After a breakdown it is NaN, which passes no check.
---@param variable string
---@param norm "L1"|"L2"|"Linf"
---@return number
function Run:error(variable, norm)
  local errors = self.errors or self.breakdown and self.breakdown.errors
    or failure.input("%s has no exact solution to measure errors against", self.case)
  if not errors[variable] then failure.unknown("variable", variable, util.sorted_keys(errors)) end
  if not util.index_of(run.NORMS, norm) then failure.unknown("norm", norm, run.NORMS) end
  return self.breakdown and 0 / 0 or errors[variable][norm]
end

---One column of the time series.
---@param name string
---@return number[]
function Run:history(name)
  if not self.series then
    failure.input("the run has no time series: give it the parameter 'interval'")
  end
  return self.series[name] or failure.unknown("series", name, series.names(self.series))
end

failure.require_colon(Run, "run")

---An observer that holds an earlier run is the same observer on any threads.
---@param held Run
---@return table
function Run.__fingerprint(held)
  return util.merged(held, { parameters = util.merged(held.parameters, { threads = false }) })
end

---@param value any
---@return boolean
function run.is_run(value) return getmetatable(value) == Run end

---A run from its fields, as when it comes from the store or from another solver.
---@param fields table
---@return Run
function run.new(fields)
  return setmetatable(util.merged({ format = run.FORMAT, version = 1 }, fields), Run)
end

---A run as it is stored, without its observations.
---@param result Run
---@return table
function run.record(result)
  local record = util.merged(result)
  record.observations = nil
  return record
end

---@param result Run
---@return boolean
function run.is_absent(result) return result.status == run.ABSENT end

---@param result Run
---@return boolean whether it comes from a record that holds only some of its results
function run.is_partial(result)
  return type(result.from_record) == "table" and result.from_record.partial ~= nil
end

---@param result Run
---@return string[] what the guard of its scripted model has said
function run.warnings(result)
  local said = result.parameters.model_name and type(result.warnings) == "table" and result.warnings
  return util.map(util.sorted_keys(said or {}), function(kind) return tostring(said[kind]) end)
end

---@param name any
---@return boolean whether a case's `measure` may give a result this name
function run.is_free(name) return type(name) == "string" and not util.index_of(RESERVED, name) end

---@param result Run
---@return string[] names of the results that the case's `measure` added
function run.measured(result)
  return util.filter(util.sorted_keys(result), function(name)
    return run.is_free(name) and not util.index_of(YIELDING, name)
  end)
end

return run
