-- A run with several measurements, each at its own times.
local families = require "dropbench.run.families"
local util = require "dropbench.base.util"

local timetable = {}

local SAMPLES = 120 -- of the time series

---@param ... number
---@return number[] in seconds
function timetable.microseconds(...)
  return util.map({ ... }, function(time) return time / 1e6 end)
end

---@param last number in µs
---@param count integer
---@return number[] the ends of that many equal intervals from 0, in seconds
function timetable.evenly(last, count)
  local times = {}
  for i = 0, count do times[i + 1] = last * i / count / 1e6 end
  return times
end

---@param run Run
---@param name string of a measurement
---@param last number? the latest time that counts
---@return any[] values as far as the run got
---@return number[] times
function timetable.seen(run, name, last)
  local moments = util.filter(run.observations, function(moment)
    return moment[name] ~= nil and moment.time <= (last or math.huge)
  end)
  return util.map(moments, function(moment) return moment[name] end),
    util.map(moments, function(moment) return moment.time end)
end

---@param run Run
---@param name string of a measurement
---@param time number|number[]
---@param field string? of its result
---@return any one value for each time; NaN if the run did not get there
function timetable.at(run, name, time, field)
  if type(time) == "table" then
    return util.map(time, function(each) return timetable.at(run, name, each, field) end)
  end
  local values, times = timetable.seen(run, name)
  local value = values[util.index_of(times, time)]
  if value and field then value = value[field] end
  return value or 0 / 0
end

---`at` as a quantity of a claim.
---@param name string
---@param time number|number[]
---@param field string?
---@return fun(run: Run): any
function timetable.reading(name, time, field)
  return function(run) return timetable.at(run, name, time, field) end
end

---Runs to the last time of the plan. A measurement is called as measure(state, p), where p holds
---`given`, the scheme and the degree.
---@param t Study
---@param given table<string, any> parameters
---@param plan table pairs of a measurement and its times, by name or in a list
---@return Run
---@return table<function, any[]> results of each measurement, in order of time
function timetable.run(t, given, plan)
  local p = util.merged({ scheme = t.parameters.scheme, degree = t.parameters.degree }, given)
  local due, results = {}, {}
  for name, entry in pairs(plan) do
    for _, time in ipairs(entry[2]) do
      due[time] = util.merged(due[time], { [tostring(name)] = entry[1] })
    end
  end
  local at = util.sorted_keys(due)
  table.sort(at)
  local run = t:run(util.merged(given, { t_end = at[#at], interval = at[#at] / SAMPLES }), {
    at = at,
    observe = function(state)
      local found = { time = state.time }
      for name, measure in pairs(due[state.time]) do found[name] = measure(state, p) end
      return found
    end,
  })
  for name, entry in pairs(plan) do results[entry[1]] = timetable.seen(run, tostring(name)) end
  return run, results
end

---A run for each combination of the choices.
---@param t Study
---@param choices table a value or a list of values by parameter
---@param measurements table<string, function>
---@param times table<string, number[]> of those that each run takes
---@param times_of_last table<string, number[]>? of those that only the last run takes
---@return Run[]
function timetable.sweep(t, choices, measurements, times, times_of_last)
  local lists = util.map(util.sorted_keys(choices), function(key)
    return util.each(key, util.as_list(choices[key]))
  end)
  local settings, runs = util.crossed(table.unpack(lists)), {}
  for i, given in ipairs(settings) do
    local plan = {}
    for name, due in pairs(util.merged(times, i == #settings and times_of_last or nil)) do
      plan[name] = { measurements[name], due }
    end
    runs[i] = timetable.run(t, given, plan)
  end
  return runs
end

---Draws against time those of these measurements that the runs have taken.
---@param t Study
---@param runs Run[]
---@param figures table<string, table> by measurement: its wording, and further `series`
function timetable.plot(t, runs, figures)
  for _, name in ipairs(util.sorted_keys(figures)) do
    local series = util.map(runs, function(run)
      local values, times = timetable.seen(run, name)
      return { label = families.mesh(run), x = times, y = values }
    end)
    if series[1].x[1] then
      t:figure(util.merged({ id = name, x = { label = "t (s)" } }, figures[name],
        { series = util.extend(series, figures[name].series or {}) }))
    end
  end
end

return timetable
