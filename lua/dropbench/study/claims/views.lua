-- The figure records of a case: what a study's runs must observe for them, and their drawing.
local captions = require "dropbench.problem.captions"
local claims = require "dropbench.study.claims"
local json = require "dropbench.base.json"
local quantities = require "dropbench.study.claims.quantities"
local runs_of = require "dropbench.run"
local util = require "dropbench.base.util"

local views = {}

local MARGIN = 0.2 -- of a field's exact or initial range, beyond which colours are clipped

---@class Seen what a run has observed at one time, with whatever its study's `observe` adds
---@field time number
---@field field table<string, Field> by variable; `exact` has the exact values, if there are any
---@field cut table<string, Cut>

---@param case Case
---@param study string
---@return FigureRecord[]
local function records_of(case, study)
  return util.filter(case.figures, function(record) return claims.is_in(record, study) end)
end

---It holds nothing but what it samples, so that a run outlives a change in the wording.
---@param wanted { field: table<string, true>, cut: table<string, true> }
---@param sampling { field: table?, cut: table? }
---@param more (fun(state: State): table)?
---@return fun(state: State): Seen
local function observer(wanted, sampling, more)
  return function(state)
    local seen = util.merged(more and more(state), { time = state.time, field = {}, cut = {} })
    for variable in pairs(wanted.cut) do seen.cut[variable] = state:cut(variable, sampling.cut) end
    for variable in pairs(wanted.field) do
      local field = state:field(variable, sampling.field)
      field.exact = state:exact({}, variable)
        and state:field(variable, util.merged(sampling.field, { exact = true })).values
      seen.field[variable] = field
    end
    return seen
  end
end

---A study's sweep, landing on the times that its figures show.
---@param case Case
---@param study StudyDefinition
---@param defaults table<string, any>
---@return table[] choices
---@return Watch?
function views.sweep(case, study, defaults)
  local wanted, times = { field = {}, cut = {} }, {}
  for _, record in ipairs(records_of(case, study.name)) do
    for kind, variables in pairs(wanted) do
      for _, variable in ipairs(record[kind]) do variables[variable] = true end
    end
    for _, time in ipairs(record.at or {}) do times[time] = true end
  end
  local choices = {}
  for _, block in ipairs(claims.blocks(case, study)) do
    for _, t_end in ipairs(util.as_list(block.t_end or defaults.t_end)) do
      local shown = util.filter(util.sorted_keys(times), function(time)
        return time <= t_end and not util.index_of(block.snapshots or {}, time)
      end)
      table.sort(util.extend(shown, block.snapshots or {}))
      table.insert(choices, util.merged(block,
        { snapshots = shown[1] and shown, t_end = block.t_end and t_end }))
    end
  end
  local sampling = case.sampling or {}
  local samples = ("fields [%s], cuts [%s]%s, sampling %s"):format(
    table.concat(util.sorted_keys(wanted.field), " "),
    table.concat(util.sorted_keys(wanted.cut), " "),
    study.overrides.observe and ", what " .. study.name .. " observes"
      or case.observe and ", what the case observes" or "",
    json.encode(sampling):gsub('[%s"]', ""))
  return choices, (case.observe or next(wanted.field) or next(wanted.cut))
    and { observe = observer(wanted, sampling, case.observe), samples = samples } or nil
end

---@class Drawing one record, in one study
---@field t Study
---@field record FigureRecord
---@field runs Run[]
---@field labels table<Run, string>
---@field places table<Run, integer> in the study, which give a run one colour in all its figures
---@field clock { unit: number, name: string }?

---@param run Run
---@param time number
---@return Seen?
local function seen_at(run, time)
  return util.find(run.observations, function(seen) return seen.time == time end)
end
views.seen_at = seen_at

---@param self Drawing
---@param time number
---@return string
local function moment(self, time)
  return self.clock and ("%s %.3g"):format(self.clock.name, time / self.clock.unit)
    or captions.time(time)
end

---@param values number[]
---@return { range: number[] }?
local function colour_of(values)
  local low, high = util.min(values), util.max(values)
  local margin = MARGIN * (high - low)
  return margin > 0
    and { range = { math.max(low - margin, low >= 0 and 0 or -math.huge), high + margin } } or nil
end

---The exact field, if there is one, and each run's; that of a run which ended before is its last.
---@param self Drawing
---@param variable string
---@param time number
---@return Field[]? fields nil if no run got there
---@return table? options
local function fields_at(self, variable, time)
  local fields, labels, first = {}, {}, nil
  for _, run in ipairs(self.runs) do
    local seen = seen_at(run, time)
    first = first or seen and seen.field[variable]
    table.insert(fields, (seen or run.observations[#run.observations]).field[variable])
    local ending = seen and "" or ", ended at " .. moment(self, run.time)
    table.insert(labels, self.labels[run] .. ending)
  end
  if not first then return nil end
  if first.exact then
    table.insert(fields, 1, util.merged(first, { values = first.exact }))
    table.insert(labels, 1, "exact")
  end
  return fields, { labels = labels, columns = #fields == 4 and 2 or math.min(#fields, 3),
    colour = first.exact and colour_of(first.exact),
    title = ("%s at %s"):format(captions.symbol(variable), moment(self, time)) }
end

---A row for each run, and a column for each time that any has reached. A run that ended before
---such a time has its last state there.
---@param self Drawing
---@param variable string
---@return Field[]? fields
---@return table? options
local function fields_in_rows(self, variable)
  local times, fields, labels = util.filter(self.record.at, function(time)
    return util.any(self.runs, function(run) return seen_at(run, time) end)
  end), {}, {}
  if not times[1] then return nil end
  for _, run in ipairs(self.runs) do
    for _, time in ipairs(times) do
      local seen = seen_at(run, time) or run.observations[#run.observations]
      table.insert(fields, seen.field[variable])
      table.insert(labels, ("%s, %s%s"):format(self.labels[run],
        seen.time == time and "" or "ended at ", moment(self, seen.time)))
    end
  end
  return fields, { labels = labels, columns = #times, title = captions.symbol(variable),
    colour = colour_of(self.runs[1].observations[1].field[variable].values) }
end

---@param self Drawing
---@param variable string
---@param time number
---@return Cut[]? cuts of the runs that got there
---@return table? options
local function cuts_at(self, variable, time)
  local runs = util.filter(self.runs, function(run) return seen_at(run, time) end)
  if not runs[1] then return nil end
  return util.map(runs, function(run) return seen_at(run, time).cut[variable] end), {
    labels = util.map(runs, function(run) return self.labels[run] end),
    groups = util.map(runs, function(run) return self.places[run] end),
    title = ("%s along a line at %s"):format(captions.symbol(variable), moment(self, time)),
  }
end

---@param self Drawing
---@param name string
---@return Run[]
---@return string name
---@return table options
local function series_of(self, name)
  local labels = util.map(self.runs, function(run) return self.labels[run] end)
  return self.runs, name, { labels = labels }
end

---A run's record may be missing, or partial, or older than the figure.
---@param run Run
---@param method string that draws the figure
---@param variable string
---@return boolean whether the run has what the figure shows
local function holds(run, method, variable)
  if not run.from_record then return not runs_of.is_absent(run) end
  if method == "plot_series" then
    return not runs_of.is_partial(run) or (run.series or {})[variable] ~= nil
  end
  local kind = method == "plot_cuts" and "cut" or "field"
  return run.observations[1] ~= nil and not util.any(run.observations, function(seen)
    return not (seen[kind] or {})[variable]
  end)
end

---@param self Drawing
---@return { id: string, method: string, runs: Run[], make: function }[] the record's figures
local function figures_of(self)
  local record, found, first = self.record, {}, self.runs[1]
  local function add(id, method, make, variable, time)
    local runs = util.filter(self.runs, function(run) return holds(run, method, variable) end)
    found[#found + 1] = { id = id, method = method, runs = runs, make = function()
      if runs[1] then return make(util.merged(self, { runs = runs }), variable, time) end
    end }
  end
  for _, name in ipairs(record.series) do add(name, "plot_series", series_of, name) end
  local times = record.at or first.parameters.snapshots or { first.parameters.t_end }
  for i, time in ipairs(times) do
    local tag = self.clock and ("%g"):format(time / self.clock.unit) or i
    for _, variable in ipairs(record.cut) do
      add(("%s-%s-%s"):format(record.id or "cut", variable, tag), "plot_cuts", cuts_at, variable,
        time)
    end
    for _, variable in ipairs(record.field) do
      local name = ("%s-%s"):format(record.id or "field", variable)
      if not (record.at and record.at[2]) then
        add(name .. "-" .. tag, "plot_fields", fields_at, variable, time)
      elseif i == 1 then
        add(name, "plot_fields", fields_in_rows, variable)
      end
    end
  end
  return found
end

---@param figure table
---@param where string?
local function mark(figure, where)
  if where then figure.shows = util.extend(figure.shows or {}, { where }) end
end

---@param caption string?
---@param drawing Drawing
---@param shown Run[]
---@return string? the caption, which also names the runs that the figure lacks
local function with_omissions(caption, drawing, shown)
  local omitted = util.filter(drawing.runs, function(run) return not util.index_of(shown, run) end)
  if not omitted[1] then return caption end
  return ("%sNot in the records: %s."):format(caption and caption .. " " or "",
    table.concat(util.map(omitted, function(run) return drawing.labels[run] end), "; "))
end

---Draws each figure once, and marks it with the places in the paper that it shows.
---@param t Study
---@param case Case
---@param study string
---@param runs Run[]
---@param drawn table[] the study's figures
function views.draw(t, case, study, runs, drawn)
  local shared, by_key = { t = t, labels = quantities.labels(case, runs), places = {} }, {}
  local lacking, counts = {}, {}
  for place, run in ipairs(runs) do shared.places[run] = place end
  for _, record in ipairs(records_of(case, study)) do
    local drawing = util.merged(shared,
      { record = record, runs = claims.selected(record.runs, runs), clock = case.clock })
    for _, figure in ipairs(drawing.runs[1] and figures_of(drawing) or {}) do
      local id = study .. "-" .. figure.id
      local key = id .. ":" .. table.concat(util.map(drawing.runs, function(run)
        return shared.places[run]
      end), " ")
      local made = not by_key[key] and { figure.make() } or {}
      if made[1] then
        local options = made[#made]
        counts[id] = (counts[id] or 0) + 1
        options.id = counts[id] > 1 and id .. "-" .. counts[id] or id
        options.caption = record.caption and util.paragraph(record.caption)
        options.caption = with_omissions(options.caption, drawing, figure.runs)
        options.title = record.title and options.title .. " " .. record.title or options.title
        options.columns = record.columns or options.columns
        t[figure.method](t, table.unpack(made))
        by_key[key] = drawn[#drawn]
      end
      if by_key[key] then mark(by_key[key], record.where) end
      lacking[figure.id] = not (figure.runs[1] or by_key[key]) or nil
      if figure.runs[1] and not by_key[key] then
        t:note(("The figure %s is not drawn, since no run reached its time."):format(figure.id))
      end
    end
  end
  if next(lacking) then
    t:note("Not drawn, since no record holds their data: "
      .. table.concat(util.sorted_keys(lacking), ", ") .. ".")
  end
end

---Marks the figures that a study's function has drawn, if a record names them.
---@param case Case
---@param study string
---@param drawn table[]
function views.mark_named(case, study, drawn)
  for _, record in ipairs(records_of(case, study)) do
    for _, figure in ipairs(drawn) do
      if util.index_of(record.ids, figure.id) then mark(figure, record.where) end
    end
  end
end

return views
