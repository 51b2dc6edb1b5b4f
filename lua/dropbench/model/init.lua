-- `dropbench.model`: a variant of the equations, as a script states it. Its terms are added to
-- those of a built-in base, in ∂t Q + ∂_j F_j + B_j ∂_j Q = S.
local expression = require "dropbench.model.expression"
local failure = require "dropbench.base.failure"
local trace = require "dropbench.model.trace"
local util = require "dropbench.base.util"
local variables = require "dropbench.model.variables"

local model = {
  BUILT_IN = { "weak", "godunov-powell", "glm", "godunov-powell-glm" }, math = expression.math,
}

---@class Model
---@field name string
---@field base string
---@field parameters table<string, any> as declared
---@field fields table<string, { parity: string?, scale: number|function|nil }>
---@field flux function?
---@field products function?
---@field source function?
---@field speed function?
---@field layout Layout
---@field place string "file:line" of its definition
---@field loaded_from table<string, string>? digests of its own file and of what that read, by path
local Model = {}
local META = { __name = "model", __index = Model }

---@param held Model
---@return string
function META.__tostring(held) return held.name end

---@param held Model
---@return table the same wherever its file lies
function META.__fingerprint(held)
  return util.merged(held, { place = false, loaded_from = false })
end

local FIELDS = {
  name = "string", base = "string", parameters = "table?", fields = "table?",
  flux = "function?", products = "function?", source = "function?", speed = "function?",
}

---@param definition table
---@return Model
function model.new(definition)
  failure.check_fields("a model", definition, FIELDS)
  local name, base = definition.name, definition.base
  if #name > 48 or not name:find("^[A-Za-z0-9][A-Za-z0-9_-]*$") then
    failure.input("'%s' cannot name a model: use up to 48 letters, digits, - and _",
      util.one_line(name))
  elseif util.index_of(model.BUILT_IN, name) then
    failure.input("'%s' is a built-in model; give this one a name of its own", name)
  elseif not util.index_of(model.BUILT_IN, base) then
    failure.unknown("base", base, model.BUILT_IN)
  end
  local self = util.merged({ parameters = {}, fields = {} }, definition)
  self.layout = variables.layout(base:find("glm") ~= nil, self.fields)
  self.place = expression.script_place() or "the model " .. name
  return setmetatable(self, META)
end

---@param value any
---@return boolean
function model.is_model(value) return getmetatable(value) == META end

---The model's terms as graphs.
---@param p table<string, any> its parameters and the run's, with gamma1, pi1, gamma2, pi2 and sigma
---@param dim integer
---@return Trace
function Model:trace(p, dim) return trace.of(self, p, dim) end

return model
