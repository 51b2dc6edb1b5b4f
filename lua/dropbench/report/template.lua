-- The files of reports/templates, in which {{name}} stands for a value.
local failure = require "dropbench.base.failure"
local system = require "dropbench.native.system"

local template = {}

---Values go in as they are, already escaped, and are not searched for further names.
---@param name string a file name
---@param values table<string, string|number>|nil
---@return string
function template.fill(name, values)
  local file <close>, problem = io.open(system.paths().templates .. "/" .. name, "rb")
  if not file then
    failure.input("cannot read the report template %s", problem)
  end
  return (file:read("a"):gsub("{{([%w_]+)}}", function(key)
    return values and values[key] or error(("template %s: no value for '%s'"):format(name, key))
  end))
end

return template
