-- dropbench export: initial data or the exact solution, for another solver.
local captions = require "dropbench.problem.captions"
local columns = require "dropbench.case.columns"
local export = require "dropbench.score.export"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local flows = require "dropbench.problem.flows"
local json = require "dropbench.base.json"
local keys = require "dropbench.problem.keys"
local number = require "dropbench.base.number"
local options = require "dropbench.report.options"
local subject = require "dropbench.score.subject"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local command = {
  name = "export", summary = "Write initial data or the exact solution, for another solver.",
}

---@param parser table
function command.configure(parser)
  options.add_case(parser)
  parser:argument("key=value", "The case's parameters, its mesh as cells=96, and the time as t=4; "
    .. "the start by default."):argname("key=value"):target("assignments"):args("*")
  parser:option("--out", "The file: HDF5 if it ends in .h5, .hdf or .hdf5; a description for "
    .. "libdropbench if in .flow; otherwise CSV."):argname("FILE"):count(1):overwrite(false)
  parser:flag("--averages", "Cell averages, in place of values at the centres.")
  parser:option("--variables", "Names between commas; 'primitive' and 'conserved' stand for all "
    .. "such. Both by default."):argname("LIST"):overwrite(false)
  parser:option("--at", "The points of this file, in place of a uniform mesh.")
    :argname("FILE"):overwrite(false)
  parser:option("--column", "With --at: what the file calls a column, or its number, as in x=X_c.")
    :argname("OURS=THEIRS"):count("*")
  parser:flag("--ghosts", "With --at: allow points outside the domain.")
  options.add_json(parser)
end

---@param arguments table
---@param format string
local function check_options(arguments, format)
  if not arguments.at and (arguments.ghosts or #arguments.column > 0) then
    failure.input("--column and --ghosts describe the file of --at")
  elseif arguments.ghosts and arguments.averages then
    failure.input("--averages are taken over the cells of the domain; leave out --ghosts")
  elseif format == "flow" and (arguments.at or arguments.averages or arguments.variables) then
    failure.input("a .flow file is the whole flow: leave out --at, --averages and --variables")
  elseif arguments.at and files.same(arguments.at, arguments.out) then
    failure.input("--out would overwrite %s, the file of --at", arguments.at)
  elseif arguments.out == "-" or not files.is_place_for_file(arguments.out) then
    failure.input("--out must name a file, such as start.csv")
  end
end

---@param prepared Problem
---@param path string
local function write_description(prepared, path)
  local description = flows.description(prepared.solution or prepared.spec.initial, prepared.spec)
    or failure.input("the flow of %s is a Lua function, which libdropbench cannot evaluate; export "
      .. "its values instead", prepared.case.name)
  files.write(path, ("# %s, for libdropbench\n%s"):format(util.one_line(prepared.case.name),
    description))
end

---@param document table
local function print_summary(document)
  local spec, sides = document.domain, {}
  for axis, lower in ipairs(spec.lower) do
    sides[axis] = ("[%.9g, %.9g]"):format(lower, spec.upper[axis])
  end
  options.print(util.one_line(document.path), ": ", document.rows
    and ("%s of %s at %s"):format(number.count(document.rows, "row"),
      document.values == "averages" and "cell averages" or "point values",
      captions.time(document.time))
    or "the flow, for libdropbench")
  options.print("Domain ", table.concat(sides, " × "), "; ", table.concat(
    util.map({ "gamma1", "pi1", "gamma2", "pi2", "sigma" }, function(name)
      return name .. "=" .. values.text(document.fluids[name])
    end), " "), document.gravity and "; gravity=" .. values.text(document.gravity) or "")
  if document.needs_source then
    options.print("This flow solves the equations only with its source, which libdropbench gives.")
  end
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local path, format = arguments.out, export.format_of(arguments.out)
  check_options(arguments, format)
  local prepared, time = subject.load(arguments.case, arguments.assignments,
    { "t_end", arguments.at and "cells" or nil })
  if files.same(path, prepared.case.script) then
    failure.input("--out would overwrite %s, the script of the case", path)
  end
  local spec = prepared.spec
  time = time or spec.t_start
  local flow = export.flow(prepared, time)
  local needs_source = (flows.description(flow, spec) or ""):find("\nflow=manufactured\n") ~= nil
  if needs_source and prepared.parameters.model_name then
    failure.input("this flow needs its source, and libdropbench has none for a scripted model")
  end
  if path:find("./") then files.prepare_folder(path:match("^(.*)/")) end
  local written = {}
  if format == "flow" then
    write_description(prepared, path)
  else
    written = export.write(prepared, {
      path = path, time = time, averages = arguments.averages, ghosts = arguments.ghosts,
      at = arguments.at, mapping = columns.mapping(arguments.column),
      variables = arguments.variables and values.split(arguments.variables, ","),
    })
    written.time, written.values = time, arguments.averages and "averages" or "points"
    written.cells = not arguments.at and spec.cells or nil
  end
  local document = util.merged(written, {
    format = "dropbench-export", version = 1, case = prepared.case.name, path = path,
    parameters = keys.of_problem(prepared), boundaries = flows.as_data(spec.boundaries),
    domain = { lower = spec.lower, upper = spec.upper }, gravity = spec.gravity,
    fluids = {
      gamma1 = spec.gamma1, pi1 = spec.pi1, gamma2 = spec.gamma2, pi2 = spec.pi2,
      sigma = spec.sigma,
    },
    needs_source = needs_source,
  })
  if arguments.json then options.print(json.encode(document)) else print_summary(document) end
  return 0
end

return command
