-- The files and environment variables that a script has read, under names that still hold when the
-- script's folder or the installation has moved.
local system = require "dropbench.native.system"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local dependencies = {}

---@alias Dependencies table<string, { digest: string, path: string }> by lasting name

---@param case Case
---@return table<string, string> folders, by what stands for them at the start of a name
local function anchors(case)
  return {
    ["\0dropbench/"] = system.paths().lua:match("^.*/"),
    ["\0script/"] = case.script and case.script:match("^.*/"),
  }
end

---@param path string as in a ledger
---@param case Case
---@return string
local function lasting_name(path, case)
  local name, longest = path, 0
  for anchor, folder in pairs(anchors(case)) do
    if #folder > longest and path:sub(1, #folder) == folder then
      name, longest = anchor .. path:sub(#folder + 1), #folder
    end
  end
  return name
end

---@param name string
---@param case Case
---@return string path
local function present_path(name, case) return (name:gsub("^\0%a+/", anchors(case))) end

---What loading a case and a model read. That is over, so where the files lay no longer matters.
---@param case Case
---@param model Model?
---@return table<string, string> digests, by the last part of the path
function dependencies.loaded(case, model)
  local by_name = {}
  for path, digest in pairs(util.merged(case.loaded_from, model and model.loaded_from)) do
    local name = path:match("[^/]*$")
    by_name[name] = util.merged(by_name[name], { [digest] = true })
  end
  for name, digests in pairs(by_name) do by_name[name] = table.concat(util.sorted_keys(digests)) end
  return by_name
end

---What the case has read since it was loaded.
---@param case Case
---@return Dependencies
function dependencies.read(case)
  local found = {}
  for path, digest in pairs(case.inputs and case.inputs.read or {}) do
    found[lasting_name(path, case)] = { digest = digest, path = path }
  end
  return found
end

---@param earlier Dependencies
---@param case Case
---@return string[] paths of those that the case has read, or would read, with another content
function dependencies.changed(earlier, case)
  local changed = {}
  for _, name in ipairs(util.sorted_keys(earlier)) do
    local was, path = earlier[name], present_path(name, case)
    -- The script may spell the old path out, so what is still there counts too.
    local left = was.path ~= path and tracing.current(was.path)
    if (case.inputs.read[path] or was.digest) ~= was.digest or tracing.current(path) ~= was.digest
    then
      changed[#changed + 1] = path
    elseif left and left ~= "absent" and left ~= was.digest then
      changed[#changed + 1] = was.path
    end
  end
  return changed
end

---Counts what an earlier run read as read: a later run may get it from a cache.
---@param earlier Dependencies
---@param case Case
function dependencies.adopt(earlier, case)
  for name, was in pairs(earlier) do case.inputs.read[present_path(name, case)] = was.digest end
end

return dependencies
