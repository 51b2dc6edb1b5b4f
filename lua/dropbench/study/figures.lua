-- The usual figures, made from runs, cuts and fields in the form that a results document holds.
local captions = require "dropbench.problem.captions"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local util = require "dropbench.base.util"

local figures = {}

local COMMON = {
  id = "string?", title = "string?", caption = "string?", x = "table?", y = "table?",
}
local AXIS = { label = "string?", range = "table?", log = "boolean?" }
local COLOUR = util.merged(AXIS, { palette = "string?" })
local SERIES = {
  label = "string|number?", x = "table", y = "table", style = "string?", group = "string|number?",
}

---Refuses misspelt fields. The report examines the values.
---@param figure table
function figures.check(figure)
  failure.check_fields("the figure", figure, util.merged(COMMON, {
    kind = "string?", series = "table?", panels = "table?", colour = "table?", columns = "number?",
  }))
  failure.check_fields("the x axis", figure.x or {}, AXIS)
  failure.check_fields("the y axis", figure.y or {}, AXIS)
  failure.check_fields("the colour axis", figure.colour or {}, COLOUR)
  for _, series in ipairs(figure.series or {}) do
    failure.check_fields("a series", series, SERIES)
  end
end

---@param options table?
---@param more table<string, string>? the fields allowed besides COMMON
---@return table options
local function read_options(options, more)
  failure.check_fields("the figure's options", options or {}, util.merged(COMMON, more))
  return options or {}
end

---@param figure table
---@param options table
---@return table figure with the caller's wording and axes over its own
local function customised(figure, options)
  for _, key in ipairs { "id", "title", "caption", "columns" } do
    figure[key] = options[key] or figure[key]
  end
  for _, key in ipairs { "x", "y", "colour" } do
    figure[key] = figure[key] and util.merged(figure[key], options[key])
  end
  if options.series then util.extend(figure.series, options.series) end
  return figure
end

---@param what string
---@param items table one, or a list
---@return table[]
local function some(what, items)
  if type(items) ~= "table" or next(items) == nil then
    failure.input("there are no %s to plot", what)
  end
  return util.as_list(items)
end

---@param runs Run[]
---@param variable string
---@param norm string
---@return string words such as "L2 error of p"
---@return table axis with the unit, if all runs have one dimension
local function error_axis(runs, variable, norm)
  local dims = util.map(util.as_list(runs), function(run) return #run.domain.lower end)
  local words = captions.symbol(norm) .. " error of " .. captions.symbol(variable)
  local unit = util.min(dims) == util.max(dims) and captions.norm_unit(variable, norm, dims[1])
  return words, { label = words .. (unit or ""), log = true }
end

---Errors against mesh width, with the least-squares line of each family.
---@param runs Run[]
---@param variable string
---@param norm string
---@param options table? COMMON, and more `series`
---@return table
function figures.convergence(runs, variable, norm, options)
  local series = {}
  for _, family in ipairs(families.of(some("runs", runs))) do
    local order, constant = family:fit(variable, norm)
    series[#series + 1] = {
      label = order and ("%s, order %.1f"):format(family.label, order) or family.label,
      x = family.widths, y = family:errors(variable, norm), style = "points", group = family.label,
    }
    if order then
      local ends = { util.min(family.widths), util.max(family.widths) }
      series[#series + 1] = {
        x = ends, y = util.map(ends, function(h) return constant * h ^ order end),
        style = "line", group = family.label,
      }
    end
  end
  local words, y = error_axis(runs, variable, norm)
  return customised({
    kind = "lines", id = ("convergence-%s-%s"):format(variable, norm), series = series,
    title = words, caption = "Lines are least-squares fits.",
    x = { label = "cell width (m)", log = true }, y = y,
  }, read_options(options, { series = "table?" }))
end

---Errors against CPU time, along the meshes of each family. Runs that broke down are left out.
---@param runs Run[]
---@param variable string
---@param norm string
---@param options table? COMMON, and more `series`
---@return table
function figures.cost(runs, variable, norm, options)
  local series = util.map(families.of(some("runs", runs)), function(family)
    local finished = util.filter(family.runs, function(run) return not run.breakdown end)
    table.sort(finished, function(a, b) return a.dofs < b.dofs end)
    return {
      label = family.label, group = family.label, style = "linespoints",
      x = util.map(finished, function(run) return run.cpu_seconds or 0 / 0 end),
      y = util.map(finished, function(run) return run:error(variable, norm) end),
    }
  end)
  local words, y = error_axis(runs, variable, norm)
  return customised({
    kind = "lines", id = ("cost-%s-%s"):format(variable, norm), series = series,
    title = words .. " against CPU time",
    caption = "CPU time counts all threads and processes. Ours is that of setting up and stepping; "
      .. "another solver's is that of its whole command, with reading and writing.",
    x = { label = "CPU time (s)", log = true }, y = y,
  }, read_options(options, { series = "table?" }))
end

---One time series of each run, overlaid. A curve ends where its run broke down.
---@param runs Run|Run[]
---@param name string
---@param options table? COMMON, `labels` by run, and more `series`
---@return table
function figures.series(runs, name, options)
  runs = some("runs", runs)
  options = read_options(options, { labels = "table?", series = "table?" })
  local labels, series = options.labels or families.labels(runs), {}
  for i, run in ipairs(runs) do
    local label = #runs > 1 and labels[i] or options.labels and labels[i] or nil
    series[i] = {
      label = label and run.breakdown and label .. " (broke down)" or label,
      x = run:history("time"), y = run:history(name),
    }
  end
  local label = captions.series(name, #runs[1].cells)
  return customised({
    kind = "lines", id = "series-" .. name, title = "History of " .. label:gsub(" %b()$", ""),
    series = series, x = { label = captions.axis("time") },
    y = { label = label, log = name:find("^curl_") ~= nil },
  }, options)
end

---Cuts of one variable, overlaid, with the exact solution at each of their times.
---@param cuts Cut|Cut[]
---@param options table? COMMON, `labels` and `groups` by cut, a `style`, and more `series`
---@return table
function figures.cuts(cuts, options)
  cuts = some("cuts", cuts)
  options = read_options(options,
    { labels = "table?", groups = "table?", style = "string?", series = "table?" })
  local series, exact, drawn = {}, {}, {}
  for i, cut in ipairs(cuts) do
    local label = options.labels and options.labels[i] or captions.time(cut.time)
    series[i] = {
      label = label, x = cut.position, y = cut.values, group = (options.groups or {})[i] or i,
      style = options.style or #cut.values <= 100 and "points" or "line",
    }
    if cut.curve and not drawn[cut.time] then
      drawn[cut.time] = true
      exact[#exact + 1] = {
        label = "exact, " .. captions.time(cut.time), x = cut.curve.position, y = cut.curve.values,
        group = series[i].group, style = series[i].style == "points" and "line" or "dashed",
      }
    end
  end
  if #exact == 1 then exact[1].group = "exact" end
  local variable, axis = cuts[1].variable, cuts[1].axis
  return customised({
    kind = "lines", id = "cut-" .. variable, series = util.extend(series, exact),
    title = "Cut of " .. captions.symbol(variable),
    x = { label = captions.axis(axis) }, y = { label = captions.axis(variable) },
  }, options)
end

---Fields of one variable side by side, under one colour bar.
---@param fields Field|Field[]
---@param options table? COMMON, `labels` by field, `colour` and `columns`
---@return table
function figures.fields(fields, options)
  fields = some("fields", fields)
  options = read_options(options, { labels = "table?", colour = "table?", columns = "number?" })
  local panels = {}
  for i, field in ipairs(fields) do
    panels[i] = {
      title = options.labels and options.labels[i] or captions.time(field.time),
      lower = field.lower, upper = field.upper, nx = field.nx, ny = field.ny, values = field.values,
    }
  end
  local variable, plane = fields[1].variable, fields[1].plane
  return customised({
    kind = "field", id = "field-" .. variable, title = "Field of " .. captions.symbol(variable),
    x = { label = captions.axis(plane:sub(1, 1)) }, y = { label = captions.axis(plane:sub(2, 2)) },
    colour = { label = captions.axis(variable) }, panels = panels,
  }, options)
end

return figures
