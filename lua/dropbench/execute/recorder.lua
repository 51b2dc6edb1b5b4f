-- The files of `run --out`: a line cut and a snapshot at each observed time, written as the run
-- gets there; then the time series, the run's JSON, and a page of pictures.
local captions = require "dropbench.problem.captions"
local csv = require "dropbench.base.csv"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local outdated = require "dropbench.execute.outdated"
local paraview = require "dropbench.report.paraview"
local results = require "dropbench.store.results"
local run = require "dropbench.run"
local series = require "dropbench.run.series"
local study = require "dropbench.study"
local util = require "dropbench.base.util"

local recorder = {}

local MAX_PANELS = 12 -- times in one picture or figure
local LEAST_SAMPLES, MOST_PIXELS = 200, 480

---@class Recorder
---@field package problem Problem
---@field package folder string
---@field package results Results
---@field package samples integer along a cut
---@field memory Recorded

---@class Recorded what a checkpoint keeps of a recorder
---@field outputs { time: number, cut: string, snapshot: string }[]
---@field views table<string, { cuts: Cut[], fields: Field[] }> by variable
local Recorder = {}
Recorder.__index = Recorder

---@param problem Problem
---@param folder string
---@param command_line string[]
---@return Recorder
function recorder.new(problem, folder, command_line)
  local p, views = problem.parameters, {}
  for _, variable in ipairs(problem.case.pictures) do
    views[variable] = { cuts = {}, fields = {} }
  end
  local nodes = problem.spec.cells[1] * (p.scheme == "dg" and p.degree + 1 or 1)
  return setmetatable({
    problem = problem, folder = folder, memory = { outputs = {}, views = views },
    results = results.new("dropbench run", command_line, folder),
    samples = nodes * math.ceil(LEAST_SAMPLES / nodes),
  }, Recorder)
end

---@param tag string
---@return table
local function file_names(tag)
  return { cut = "cut-" .. tag .. ".csv", snapshot = "snapshot-" .. tag .. ".hdf" }
end

---@param self Recorder
---@param state State
---@param path string
local function write_cut(self, state, path)
  local names, columns = { "x" }, {}
  for _, variable in ipairs(state:variables().primitive) do
    local cut = state:cut(variable, { samples = self.samples })
    columns.x, columns[variable] = cut.position, cut.values
    columns["exact_" .. variable] = cut.exact
    util.extend(names, { variable, cut.exact and "exact_" .. variable })
  end
  csv.write_columns(path, names, columns)
end

---A checkpoint may remember outputs that went to another folder.
---@param self Recorder
---@return table[]
local function present_outputs(self)
  return util.filter(self.memory.outputs, function(output)
    return files.is_file(self.folder .. "/" .. output.snapshot)
  end)
end

---@param state State
function Recorder:observe(state)
  local index = util.index_of(self.problem.snapshots, state.time)
  local output = file_names(index and ("%04d"):format(index) or "final")
  output.time = state.time
  write_cut(self, state, self.folder .. "/" .. output.cut)
  state:write_snapshot(self.folder .. "/" .. output.snapshot)
  table.insert(self.memory.outputs, output)
  paraview.write_series(self.folder, present_outputs(self))

  -- Of many snapshots, the page shows every few, counted back from the last.
  local count = #self.problem.snapshots
  if index and (count - index) % math.ceil(count / (MAX_PANELS - 1)) ~= 0 then return end
  for variable, view in pairs(self.memory.views) do
    table.insert(view.cuts, state:cut(variable, { samples = self.samples }))
    if state.dim > 1 then
      local pixels = math.min(self.samples, MOST_PIXELS)
      table.insert(view.fields, state:field(variable, { samples = pixels }))
    end
  end
end

---Removes the cuts and snapshots that an earlier run listed and this one did not replace, which
---ParaView would otherwise show as later times of this run.
---@param self Recorder
local function remove_stale_outputs(self)
  local path, current = self.folder .. "/run.json", {}
  local earlier = files.is_file(path) and json.decode(files.read(path))
  if type(earlier) ~= "table" or earlier.format ~= run.FORMAT then return end
  for _, output in ipairs(self.memory.outputs) do current[output.cut] = true end
  for _, output in ipairs(earlier.outputs or {}) do
    local tag = tostring(output.cut):match("^cut%-(%w+)%.csv$")
    if tag and not current[output.cut] then
      for _, name in pairs(file_names(tag)) do os.remove(self.folder .. "/" .. name) end
    end
  end
  if earlier.series then os.remove(self.folder .. "/series.csv") end
end

---@param result Run
---@param runner Runner
---@return table record as in run.json
---@return string page
function Recorder:finish(result, runner)
  local stored = util.merged(run.record(result), { outputs = present_outputs(self) })
  remove_stale_outputs(self)
  if result.series then
    csv.write_columns(self.folder .. "/series.csv", series.names(result.series), result.series)
  end
  files.write(self.folder .. "/run.json", json.encode(stored) .. "\n")

  local kept = self.results
  local record = kept:put(self.problem.case, { name = "run", title = "The run", runs = { stored } })
  local t = study.new(runner, record)
  if result.breakdown then t:note(("The run %s."):format(captions.breakdown(result.breakdown))) end
  record.notes[#record.notes + 1] = outdated.sentence { result }
  local pictures = self.problem.external and {} or self.problem.case.pictures
  for _, variable in ipairs(pictures) do
    if #result.cells > 1 then t:plot_fields(self.memory.views[variable].fields) end
  end
  for _, variable in ipairs(pictures) do
    t:plot_cuts(self.memory.views[variable].cuts,
      { caption = "Along x, through the domain's centre." })
  end
  t:compare(result, nil, { id = "summary", title = "Errors and cost" })
  kept:draw()
  kept:warn()
  return stored, kept.page
end

return recorder
