-- Writes a problem's initial data or exact solution for another solver.
local columns = require "dropbench.case.columns"
local failure = require "dropbench.base.failure"
local keys = require "dropbench.problem.keys"
local native = require "dropbench.native.score"
local parameters = require "dropbench.problem.parameters"
local subject = require "dropbench.score.subject"
local util = require "dropbench.base.util"

local export = {}

local FORMATS = { h5 = "hdf5", hdf = "hdf5", hdf5 = "hdf5", flow = "flow" }

---@param path string
---@return "csv"|"hdf5"|"flow"
function export.format_of(path) return FORMATS[path:lower():match("%.(%w+)$")] or "csv" end

---@param prepared Problem
---@param time number
---@return any flow at the start, what our own runs start from
function export.flow(prepared, time)
  local spec = prepared.spec
  return time == spec.t_start and spec.initial or subject.exact_flow(prepared, time)
end

---@param prepared Problem
---@param chosen string[]? names of variables, or "primitive" or "conserved" for all such
---@return string[]
local function variables_of(prepared, chosen)
  local names = {}
  for _, word in ipairs(chosen or subject.variables(prepared)) do
    local is_set = word == "primitive" or word == "conserved"
    if not is_set and not util.index_of(columns.VARIABLES, word) then
      failure.unknown("variable", word,
        util.extend({ "primitive", "conserved" }, columns.VARIABLES))
    end
    for _, name in ipairs(is_set and subject.variables(prepared, word) or { word }) do
      if not util.index_of(names, name) then names[#names + 1] = name end
    end
  end
  return names
end

---Reads the points of a file, and their sizes if it has them.
---@param file userdata
---@param order ExportOrder
---@param dim integer
---@return string[] the sizes that the export repeats
local function read_points(file, order, dim)
  local choice = columns.choose(order.at, file:describe(),
    { roles = columns.GEOMETRY, mapping = order.mapping or {}, dim = dim })
  if not next(choice.sources) then
    failure.input("%s: none of the columns %s is a coordinate; name them with --column x=NAME",
      choice.place, columns.listed(choice.names))
  end
  failure.as_input(file.read, file, choice.sources, choice.header)
  local widths = table.move(columns.GEOMETRY, 4, 3 + dim, 1, {})
  local given = util.filter(widths, function(name) return choice.sources[name] end)
  return util.extend(#given == dim and widths or {}, { choice.sources.volume and "volume" })
end

---@class ExportOrder: Reading
---@field path string
---@field time number
---@field variables string[]?
---@field at string? a file of points
---@field mapping table<string, string>? of that file's columns

---@param prepared Problem
---@param order ExportOrder
---@return { rows: integer, columns: string[] }
function export.write(prepared, order)
  local dim = prepared.spec.dim
  local request = subject.request(prepared, export.flow(prepared, order.time), order.time, order)
  local variables = variables_of(prepared, order.variables)
  local names = table.move(columns.GEOMETRY, 1, dim, 1, {})
  local points <close> = order.at and failure.as_input(native.open, order.at) or nil
  if points then util.extend(names, read_points(points, order, dim)) end
  util.extend(names, variables)
  local description = prepared.case.name .. " "
    .. parameters.text(keys.of_problem(prepared))
  local rows = failure.as_input(native.export, request, order.path, export.format_of(order.path),
    names, description, points)
  return { rows = rows, columns = names }
end

return export
