-- A run with several measurements, each at its own times.
local util = require "dropbench.base.util"

local timetable = {}

local SAMPLES = 120 -- of the time series

---Runs to the last time of the plan. A measurement is called as measure(state, p), where p holds
---`given`, the scheme and the degree.
---@param t Study
---@param given table<string, any> parameters
---@param plan table[] pairs of a measurement and its times
---@return Run
---@return table<function, any[]> results of each measurement, in order of time
function timetable.run(t, given, plan)
  local p = util.merged({ scheme = t.parameters.scheme, degree = t.parameters.degree }, given)
  local due, at, results = {}, {}, {}
  for _, entry in ipairs(plan) do
    results[entry[1]] = {}
    for _, time in ipairs(entry[2]) do
      if not due[time] then due[time], at[#at + 1] = {}, time end
      table.insert(due[time], entry[1])
    end
  end
  local t_end = util.max(at)
  local run = t:run(util.merged(given, { t_end = t_end, interval = t_end / SAMPLES }), {
    at = at,
    observe = function(state)
      local found = util.map(due[state.time], function(measure) return measure(state, p) end)
      return { time = state.time, found = found }
    end,
  })
  for _, moment in ipairs(run.observations) do
    for i, measure in ipairs(due[moment.time]) do
      table.insert(results[measure], moment.found[i])
    end
  end
  return run, results
end

return timetable
