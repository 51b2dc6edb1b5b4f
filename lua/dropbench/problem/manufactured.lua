-- Manufactured solutions of scripted models. A set-up states its flow for the base, and the run
-- then adds the model's terms to the source and its fields to the state.
local failure = require "dropbench.base.failure"
local flows = require "dropbench.problem.flows"
local residual = require "dropbench.model.residual"
local util = require "dropbench.base.util"

local manufactured = {}

-- A field that vanished would hide its terms, so one that the set-up leaves out gets these.
local MEAN, AMPLITUDE, TURN = 0.25, 0.05, 2.4

---@param recipe table of the flow
---@param name string of a field
---@param index integer its place among the model's
---@return { mean: number?, sine: number[]?, cosine: number[]? }? nil if `mean` already has it
local function values_of(recipe, name, index)
  local keys, given = recipe.keys, recipe.fields and recipe.fields[name]
  if given or keys.mean[name] then return given end
  local values = { mean = MEAN, sine = {}, cosine = {} }
  for w in ipairs(keys.waves) do
    values.sine[w] = AMPLITUDE * math.cos(TURN * index + w)
    values.cosine[w] = AMPLITUDE * math.sin(TURN * index + w)
  end
  return values
end

---@param keys table
---@return userdata flow of a built-in model, which has no use for the key `fields`
function manufactured.new(keys)
  local fields = type(keys) == "table" and keys.fields
  if not fields then return flows.new("manufactured", keys) end
  if type(fields) ~= "table" then failure.input("fields must be a table of fields by name") end
  for name, values in pairs(fields) do
    failure.check_fields("the field " .. tostring(name), values,
      { mean = "number?", sine = "table?", cosine = "table?" })
  end
  local standard = util.merged(keys)
  standard.fields = nil
  local flow = flows.new("manufactured", standard)
  flows.recipe(flow).fields = flows.as_data(fields)
  return flow
end

---@param flow any
---@param trace Trace
---@return any the same flow for the scripted model, if it is a manufactured one of the model's base
local function extended(flow, trace)
  local recipe = flows.recipe(flow)
  if not (recipe and recipe.flow == "manufactured")
    or (recipe.keys.model or "godunov-powell") ~= trace.base then
    return flow
  end
  local keys = util.merged(flows.as_data(recipe.keys), { added = residual.of(trace) })
  for index, field in ipairs(trace.fields) do
    local name = field.name
    local values = values_of(recipe, name, index)
    for w, wave in ipairs(values and keys.waves or {}) do
      keys.mean[name] = values.mean
      wave.sine = util.merged(wave.sine, { [name] = (values.sine or {})[w] })
      wave.cosine = util.merged(wave.cosine, { [name] = (values.cosine or {})[w] })
    end
  end
  return flows.new("manufactured", keys)
end

---@param value any
---@param replacements table
---@return any a copy with those replacements
local function replaced(value, replacements)
  if type(value) ~= "table" then return replacements[value] or value end
  local copy = {}
  for key, item in pairs(value) do copy[key] = replaced(item, replacements) end
  return copy
end

---@param setup Setup
---@param trace Trace
---@return Setup a copy whose manufactured flows solve that model, on its boundaries too
function manufactured.for_model(setup, trace)
  local replacements = {}
  for _, flow in pairs { setup.solution, setup.initial } do
    replacements[flow] = replacements[flow] or extended(flow, trace)
  end
  return replaced(setup, replacements)
end

return manufactured
