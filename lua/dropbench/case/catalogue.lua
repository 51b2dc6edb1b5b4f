-- Finds and loads cases: the shipped ones by name, any other by its path.
local api = require "dropbench.case.api"
local case = require "dropbench.case"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local gaps = require "dropbench.study.gaps"
local lfs = require "lfs"
local model = require "dropbench.model"
local script = require "dropbench.problem.script"
local system = require "dropbench.native.system"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local catalogue = {}

local loading = case.loading

---@return string[] names of the shipped cases
function catalogue.names()
  local names = {}
  for entry in lfs.dir(system.paths().cases) do
    names[#names + 1] = entry:match("^([^.].*)%.lua$")
  end
  table.sort(names)
  return names
end

---@param word string a shipped name, or the path of a script
---@return string the name of its case
function catalogue.name_of(word) return (word:match("[^/]*$"):gsub("%.lua$", "")) end

---@param name string
---@return string path
local function locate(name)
  if name:find("/") or name:find("%.lua$") then
    -- A script that loads another names it from its own folder.
    local folder = name:sub(1, 1) ~= "/" and (loading[#loading] or ""):match("^.*/") or ""
    return folder .. name
  end
  local shipped = system.paths().cases .. "/" .. name .. ".lua"
  if files.is_file(shipped) then return shipped end
  if files.is_file(name) then return name end
  if name:find("^[%a_][%w_]*=") then failure.input("name the case first, and then %s", name) end
  return failure.unknown("case", name,
    files.is_file(name .. ".lua") and { name .. ".lua" } or catalogue.names())
end

---Modules that scripts load until the result is closed are then forgotten, and with them whatever
---the scripts have left in them.
---@return table to be closed
function catalogue.apart()
  local before = util.merged(package.loaded)
  return setmetatable({}, { __close = function()
    for name in pairs(package.loaded) do
      if not before[name] and package.searchpath(name, package.path)
        and not (name .. "."):find("^dropbench%.") then
        package.loaded[name] = nil
      end
    end
  end })
end

---@param name string a shipped name, or the path of a script
---@return Case
function catalogue.load(name)
  local path = locate(name)
  if util.index_of(loading, path) or #loading > 20 then
    failure.input("%s is derived from itself", path)
  end
  local ledger = tracing.ledger()
  local _ <close> = tracing.record(ledger)
  local compiled = script.compile(path, { dropbench = api, exact = api.exact })
  loading[#loading + 1] = path
  local ok, loaded = pcall(failure.within, path, compiled)
  loading[#loading] = nil
  if not ok then error(loaded) end
  if model.is_model(loaded) then
    failure.input("%s is a model, not a case: name a case, and then model=%s", path, path)
  elseif not case.is_case(loaded) then
    failure.input("%s must end with 'return dropbench.case { ... }'", path)
  end
  for _, claim in ipairs(loaded.claims) do
    failure.within(path, gaps.check_claim, script.texts["@" .. path], claim.written)
  end
  loaded.name = catalogue.name_of(path)
  loaded.shipped = path == system.paths().cases .. "/" .. loaded.name .. ".lua"
  loaded.script, loaded.inputs = files.absolute(path), ledger
  loaded.loaded_from, ledger.read = ledger.read, {}
  loaded.title = loaded.title or loaded.name
  return loaded
end

---A case that starts from another.
---@param base string a shipped name, or a path from the script's folder
---@param changes table
---@return Case
function api.derive(base, changes) return case.derive(catalogue.load(base), changes) end

return catalogue
