-- Which rows the user's patterns choose.
local failure = require "dropbench.base.failure"
local selection = require "dropbench.case.selection"
local spelling = require "dropbench.base.spelling"
local targets = require "dropbench.bench.targets"
local util = require "dropbench.base.util"

local choice = {}

---@param glob string GROUP, ROW or GROUP/ROW, matched as the name of a study is
---@param row Row
---@return boolean
local function chooses(glob, row)
  if glob == "targets" then
    local needed = util.map(targets.ALL, function(target) return target.row end)
    return util.index_of(needed, row.name) ~= nil and not row.on_request
  end
  return selection.has_study({ glob }, row.name) or selection.has_study({ glob }, row.group)
end

---@param glob string that chooses nothing
---@param all Row[]
local function refuse(glob, all)
  local names = { "targets" }
  for _, row in ipairs(all) do
    local name = glob:find("/") and row.name or row.group
    if name ~= names[#names] then names[#names + 1] = name end
  end
  local nearest = spelling.nearest(glob, names)
  failure.input("no benchmark matches '%s'; %s", glob,
    nearest and ("did you mean '%s'?"):format(nearest) or "'dropbench bench --list' shows them")
end

---@param all Row[]
---@param globs string[] none for the default choice
---@return Row[] in the order of `all`
function choice.of(all, globs)
  if #globs == 0 then return util.filter(all, function(row) return not row.on_request end) end
  local chosen = {}
  for _, glob in ipairs(globs) do
    local found = util.filter(all, function(row) return chooses(glob, row) end)
    if #found == 0 then refuse(glob, all) end
    for _, row in ipairs(found) do chosen[row] = true end
  end
  return util.filter(all, function(row) return chosen[row] end)
end

return choice
