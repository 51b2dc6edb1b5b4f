-- What the commands share: their common arguments, and how they print.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"

local options = { DEFAULT_FOLDER = "dropbench-out" }

---@param command table an argparse command
function options.add_case(command)
  command:argument("CASE", "A shipped name (see 'dropbench list') or the path of a script.")
    :argname("CASE"):target("case")
end

---@param command table
function options.add_json(command)
  command:flag("--json", "Print one JSON document, and nothing else, on standard output.")
end

---@param command table
---@param description string
function options.add_out(command, description)
  command:option("--out", description):argname("DIR"):overwrite(false)
end

---@param option string such as "--jobs"
---@param text string? nil if it was not given
---@param least number an integer if the value must be one
---@param most number
---@return number?
function options.number(option, text, least, most)
  if not text then return nil end
  local whole, value = math.type(least) == "integer", tonumber(text)
  if whole then value = value and math.tointeger(value) end
  if not (value and value >= least and value <= most) then
    failure.input("%s must be a %snumber from %s to %s, not '%s'", option, whole and "whole " or "",
      util.number_text(least), util.number_text(most), text)
  end
  return value
end

---Tells paths and names from words of the form key=value. A file's own name may look like one.
---@param words string[]
---@return string[] names
---@return string[] assignments
function options.names_and_assignments(words)
  local names, assignments = {}, {}
  for _, word in ipairs(words) do
    local assigns = word:find("^[%a_][%w_]*=") and not files.is_file(word)
    table.insert(assigns and assignments or names, word)
  end
  return names, assignments
end

---@param given string? the folder that the user named
---@param name string of the default, inside DEFAULT_FOLDER
---@return string
function options.path(given, name) return given or options.DEFAULT_FOLDER .. "/" .. name end

---The folder that the user named, which must be writable; or else a default one, if it is.
---@param given string?
---@param name string of the default, inside DEFAULT_FOLDER
---@return string?
function options.folder(given, name)
  local folder = options.path(given, name)
  local ok, problem = failure.protect(files.prepare_folder, folder)
  if ok then return folder end
  if given then error(problem) end
  failure.warn("%s; there will be no report unless --out names a folder", problem.message)
  return nil
end

---@param ... string
function options.print(...) io.stdout:write(table.concat({ ... }), "\n") end

---@param labels string[]
---@param rows any[][]
---@return string aligned columns
function options.table(labels, rows) return tables.text(tables.new(labels, rows)) end

---@param labels string[]
---@param rows any[][]
function options.print_table(labels, rows) io.stdout:write(options.table(labels, rows)) end

return options
