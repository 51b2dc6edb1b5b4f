-- What the commands share: their common arguments, and how they print.
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local tables = require "dropbench.report.tables"
local util = require "dropbench.util"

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
---@param text string
---@param least integer
---@param most integer
---@return integer
function options.count(option, text, least, most)
  local count = text:find("^%d+$") and math.tointeger(tonumber(text))
  if not count or count < least or count > most then
    failure.input("%s must be a whole number from %d to %d, not '%s'", option, least, most, text)
  end
  return count
end

---The folder that the user named, which must be writable; or else a default one, if it is.
---@param given string?
---@param name string of the default, inside DEFAULT_FOLDER
---@return string?
function options.folder(given, name)
  local folder = given or options.DEFAULT_FOLDER .. "/" .. name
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
function options.table(labels, rows)
  local columns = util.map(labels, function(label) return { label = label } end)
  return tables.text { columns = columns, rows = rows }
end

return options
