-- Scripted models as values of the key `model`: loading them, the keys that they add, and their
-- part of the solver's spec.
--
-- Among a run's parameters `model` is always a built-in model, the base, since set-ups and exact
-- solutions are stated for those. A run of a scripted one also has `model_name`.
local compile = require "dropbench.model.compile"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local fingerprint = require "dropbench.base.fingerprint"
local generate = require "dropbench.model.generate"
local keys = require "dropbench.problem.keys"
local model = require "dropbench.model"
local parameters = require "dropbench.problem.parameters"
local script = require "dropbench.problem.script"
local trace = require "dropbench.model.trace"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local models = {
  api = { model = model.new, math = model.math }, -- a script's `dropbench`; case/api.lua adds to it
}

local FLUIDS = { "gamma1", "pi1", "gamma2", "pi2", "sigma" }
local loaded = {} -- { text, model } by absolute path

---A file gives the same value for as long as its text stays.
---@param path string
---@return Model
function models.load(path)
  -- What it reads belongs to its own runs, and not to the others of the case.
  local _ <close> = tracing.aside()
  local text, earlier = files.read(path), loaded[files.absolute(path)]
  if earlier and earlier.text == text then return earlier.model end
  local ledger = tracing.ledger()
  local _ <close> = tracing.record(ledger)
  local made = failure.within(path, script.compile(path, { dropbench = models.api }, true))
  if not model.is_model(made) then
    failure.input("%s must end with 'return dropbench.model { ... }'", path)
  end
  made.loaded_from, loaded[files.absolute(path)] = ledger.read, { text = text, model = made }
  return made
end

---@param value any given for `model`: one value, a list, or a declaration
---@param folder string? ends with "/"; relative paths start there, or in the working folder
---@return any the same, with a model in place of each path
function models.of(value, folder)
  if type(value) == "string" then
    local path = (value:sub(1, 1) ~= "/" and folder or "") .. value
    return (value:find("%.lua$") or value:find("/") and files.is_file(path)) and models.load(path)
      or value
  end
  local list = value
  for key, item in pairs(type(value) == "table" and not model.is_model(value) and value or {}) do
    local made = (key == "default" or math.type(key)) and models.of(item, folder)
    if model.is_model(made) then list = util.merged(list, { [key] = made }) end
  end
  return list
end

---@param value any such as a condition
---@return any a copy that is plain data, with its name in place of each model
function models.named(value)
  if type(value) ~= "table" or model.is_model(value) then
    return model.is_model(value) and value.name or value
  end
  local copy = {}
  for key, item in pairs(value) do copy[key] = models.named(item) end
  return copy
end

---@param case Case
---@return string? the folder from which its studies name models
function models.folder(case)
  return not case.shipped and (case.script or ""):match("^.*/") or nil
end

---Loads, in place, each model that a case's definition names: in defaults, runs and conditions.
---@param part any
---@param folder string?
---@param found table? the models and tables met so far
---@return Model[]
function models.load_named(part, folder, found)
  found = found or {}
  if type(part) ~= "table" or found[part] then return found end
  found[part] = true
  if model.is_model(part) then table.insert(found, part) end
  for key, item in pairs(not getmetatable(part) and part or {}) do
    if key == "model" then part[key] = models.of(item, folder) end
    models.load_named(part[key], folder, found)
  end
  return found
end

---@param declared table<string, Parameter>
---@param scripted Model
---@param name string of one of its parameters
---@return Parameter? the common key of that name, which the base has no use for
local function idle_key(declared, scripted, name)
  local common = keys.declared[name]
  if common and common.when and common.when.model
    and not parameters.meet({ model = common.when.model }, { model = scripted.base }) then
    local key = util.merged(declared[name])
    key.when = nil
    return key
  elseif common or name == "model_name" or util.index_of(FLUIDS, name) then
    failure.input("%s is a key of dropbench's, which the model can read as p.%s; a parameter of "
      .. "its own needs another name", name, name)
  elseif declared[name] then
    failure.input("the case has a parameter %s too; the model's needs another name", name)
  end
end

---@param declared table<string, Parameter>
---@param scripted Model
---@return table<string, Parameter>
local function extended(declared, scripted)
  local inherited = util.merged(declared)
  for _, name in ipairs(util.sorted_keys(scripted.parameters)) do
    inherited[name] = idle_key(declared, scripted, name)
  end
  local all = parameters.declare(util.merged(scripted.parameters, { model_name = {
    default = scripted.name, choices = { scripted.name }, meaning = "name of the scripted model" },
  }), inherited)
  local changed = declared.model.default == scripted and declared.model.changed or {}
  for name in pairs(scripted.parameters) do
    -- A case knows its own scales: its ch holds for every model that has one.
    if declared[name] ~= keys.declared[name] then all[name].default = declared[name].default end
    if changed[name] ~= nil then all[name].default = changed[name] end
  end
  all.model = util.merged(declared.model, { default = scripted.base })
  return all
end

---@param declared table<string, Parameter> of a case
---@param value any given for `model`, if anything was
---@return table<string, Parameter> with the parameters of that model, or of the default one
---@return Model? the model, if it is scripted
function models.declared(declared, value)
  if not (declared.model and declared.model.scripts) then return declared end
  local scripted = value or declared.model.default
  if not model.is_model(scripted) then return declared end
  return failure.within(scripted.place, extended, declared, scripted), scripted
end

---@param declared table<string, Parameter>
---@param value any given for `model`: one value, a list, or nothing
---@return table<string, Parameter> with the parameters of all those models
function models.declared_by_any(declared, value)
  local all = util.merged(declared)
  for _, each in ipairs(value == nil and { false } or util.as_list(value)) do
    all = util.merged((models.declared(declared, each)), all)
  end
  return all
end

---@param declared table<string, Parameter>
---@param given table<string, any>
---@param folder string?
---@return table<string, any> a copy in which `model` has no paths
function models.loaded(declared, given, folder)
  return util.merged(given,
    declared.model and declared.model.scripts and { model = models.of(given.model, folder) } or nil)
end

---As `parameters.read`, with the keys of the model that is given.
---@param declared table<string, Parameter>
---@param given table<string, any>
---@param folder string?
---@return table<string, any>
function models.read(declared, given, folder)
  given = models.loaded(declared, given, folder)
  return parameters.read(models.declared(declared, given.model), given)
end

---As `parameters.resolve`.
---@param declared table<string, Parameter>
---@param given table<string, any> whose `model` is no path
---@return table<string, any>
---@return Model? if it is scripted
function models.resolve(declared, given)
  local all, scripted = models.declared(declared, given.model)
  given = util.merged(given, scripted and { model = scripted.base })
  return parameters.resolve(all, given), scripted
end

---@class Scripted what a problem knows of its model
---@field model Model
---@field trace Trace
---@field terms string a digest of the equations, which outlives the script and the build
---@field code string a digest of what is compiled, and how

---Traces a model for one run, and compiles it unless that has been done.
---@param scripted Model
---@param declared table<string, Parameter> with its parameters
---@param p table<string, any> the run's
---@param spec table gets `extension`
---@return Scripted
function models.extend(scripted, declared, p, spec)
  local readable, known = util.merged(p), util.merged(declared)
  for _, name in ipairs(FLUIDS) do readable[name], known[name] = spec[name], true end
  local traced = scripted:trace(parameters.guarded(known, readable), p.dim)
  local module = failure.within(scripted.place, generate.module, traced)
  local _ <close> = tracing.aside(true)
  for name in pairs(scripted.parameters) do
    if keys.declared[name] then spec[name] = nil end -- its ch is not the base's
  end
  -- Plane flow lacks some of them, which a flow may still give as 0. They come last in a state.
  local extra = util.extend(util.merged(traced.fields), util.filter(scripted.layout.all,
    function(variable) return variable.extra and not util.index_of(traced.variables, variable) end))
  spec.extension = { library = compile.library(module.source), constants = module.constants,
    fields = util.map(extra, function(field)
      return { name = field.name, parity = field.parity }
    end) }
  return { model = scripted, trace = traced, terms = trace.digest(traced),
    code = fingerprint.of { module.source, module.constants, compile.command_line() } }
end

return models
