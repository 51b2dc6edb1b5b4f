-- The errors of one file of results, as a run that tables and figures take like one of ours.
local columns = require "dropbench.case.columns"
local failure = require "dropbench.base.failure"
local native = require "dropbench.native.score"
local subject = require "dropbench.score.subject"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local fields = {}

local ROLES = util.extend(util.extend(util.merged(columns.VARIABLES), columns.GEOMETRY), { "time" })
local MOST_TIME_ROUNDING = 1e-5 -- that of six digits; a time with fewer is taken as exact

---@class FieldReading: Reading
---@field mapping table<string, string>
---@field time number?
---@field shown string? the variable to draw; by default alpha1, or else the first that is given

---The time that the file states, if it does, and how exactly.
---@param file userdata
---@param description table
---@param choice Choice
---@return number?
---@return number tolerance
local function stated_time(file, description, choice)
  if not choice.sources.time then
    return description.time, 1e-12 * math.abs(description.time or 0)
  end
  local time = file:value("time", 1)
  for row = 2, file:rows() do
    if file:value("time", row) ~= time then
      failure.input("%s: the time changes from %s to %s; a file holds one time", file:place(row),
        values.text(time), values.text(file:value("time", row)))
    end
  end
  return time, math.min(file:rounding("time"), MOST_TIME_ROUNDING * math.abs(time))
end

---@param prepared Problem
---@param path string
---@param asked number?
---@param is_column boolean whether a column states the time, which may then be a step's number
---@param stated number?
---@param tolerance number
---@return number
local function settle_time(prepared, path, asked, is_column, stated, tolerance)
  local time = asked or prepared.parameters.t_end
  if not stated or math.abs(stated - time) <= tolerance then return time end
  if asked or stated < prepared.spec.t_start then
    failure.input("%s holds the time %s, %s%s", path, values.text(stated),
      asked and "not t=" .. values.text(asked) or "which is before the start",
      is_column and "; if that column is not the time, leave it out with --column time=" or "")
  end
  return stated
end

---@param path string
---@param description table
---@param dim integer
---@param reading FieldReading
---@return Choice
---@return string[] given the variables that the file has
local function choose(path, description, dim, reading)
  local snapshot = description.snapshot_cells
  if snapshot and #snapshot ~= dim then
    failure.input("%s is a snapshot with dim=%d, but the case has dim=%d", path, #snapshot, dim)
  elseif reading.averages and description.values == "points" then
    failure.input("%s says that it holds point values; leave out --averages", path)
  end
  local roles = snapshot and util.extend({ "troubled" }, ROLES) or ROLES
  local choice = columns.choose(path, description,
    { roles = roles, mapping = reading.mapping, dim = dim })
  local given = util.filter(columns.VARIABLES, function(name) return choice.sources[name] end)
  if #given == 0 then
    failure.input("%s: no column is a known variable%s; name them as in --column alpha1=NAME, "
      .. "where phase 1 is the liquid", choice.place,
      #choice.names > 0 and " among " .. columns.listed(choice.names) or "")
  end
  return choice, given
end

---@class Scored
---@field path string
---@field rows integer
---@field dropped integer ghost cells
---@field mesh "uniform"|"nodes"|"boxes"|"unstructured"
---@field cells integer[] by axis; of a mesh that is not uniform, their number
---@field time number
---@field values "points"|"averages"
---@field given string[]
---@field columns table<string, string|integer> what the file calls each of ours
---@field ignored string[]
---@field errors table<string, table<string, number>>
---@field scores table<string, table> more about each error: see src/score/compare.h
---@field vague boolean
---@field of_subcells boolean? it is a snapshot of polynomials
---@field shown string
---@field cut table[]?
---@field picture table?

---@param prepared Problem
---@param path string
---@param reading FieldReading
---@return Scored
function fields.score(prepared, path, reading)
  local file <close> = failure.as_input(native.open, path)
  local description = file:describe()
  local choice, given = choose(path, description, prepared.spec.dim, reading)
  failure.as_input(file.read, file, choice.sources, choice.header)
  local rows = file:rows()
  local time = settle_time(prepared, path, reading.time, choice.sources.time ~= nil,
    stated_time(file, description, choice))
  local averages = reading.averages or description.values == "averages"
  local shown = reading.shown or choice.sources.alpha1 and "alpha1" or given[1]
  local request = subject.request(prepared, subject.exact_flow(prepared, time), time,
    { averages = averages, ghosts = reading.ghosts })
  local scored = util.merged(failure.as_input(file.compare, file, request, shown), {
    path = path, time = time, values = averages and "averages" or "points", shown = shown,
    given = {}, errors = {}, columns = {},
    ignored = description.snapshot_cells and {} or choice.ignored,
  })
  scored.rows, scored.dropped = file:rows(), rows - file:rows()
  scored.cells = description.snapshot_cells or scored.cells
  scored.of_subcells = description.snapshot_cells and not averages
  for role, column in pairs(choice.sources) do
    scored.columns[role] = choice.names[column] or column
  end

  local usual = subject.variables(prepared)
  for _, name in ipairs(columns.VARIABLES) do
    local score, is_given = scored.scores[name], choice.sources[name] ~= nil
    if is_given and not (score and util.is_finite(score.L2)) then
      failure.input("%s: the error of %s is too large to compute", path, name)
    end
    -- A plane flow often comes with a third component, of zeros.
    if score and util.is_finite(score.L2)
      and (util.index_of(usual, name) or is_given and (score.Linf > 0 or score.largest > 0)) then
      scored.errors[name] = { L1 = score.L1, L2 = score.L2, Linf = score.Linf }
      score.place = file:place(score.worst)
      score.rounding = is_given and file:rounding(name) or 0
      if is_given then table.insert(scored.given, name) end
    end
  end
  if #scored.given == 0 then
    failure.input("%s has only %s, which this flow does not have", path, table.concat(given, ", "))
  end
  return scored
end

---The fields of a run, for `run.new`.
---@param prepared Problem
---@param scored Scored
---@param p table<string, any> its parameters
---@return table
function fields.as_run(prepared, scored, p)
  return {
    case = prepared.case.name, parameters = p, cells = scored.cells, status = "finished",
    domain = { lower = prepared.spec.lower, upper = prepared.spec.upper },
    time = scored.time, dofs = scored.rows, errors = scored.errors, observations = {},
    external = { mesh = scored.mesh, values = scored.values },
  }
end

return fields
