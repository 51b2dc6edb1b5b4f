-- Native flows, each with the keys that it was made from: libdropbench can make it again from them.
local failure = require "dropbench.base.failure"
local fingerprint = require "dropbench.base.fingerprint"
local native = require "dropbench.native.exact"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local flows = {}

local FLUIDS = { "gamma1", "pi1", "gamma2", "pi2", "sigma" }

---@param keys table
---@param prefix string
---@param lines string[] gets key=value for each; left.p=1 and waves.1.frequency=5 for nested ones
---@return string[] lines
local function flattened(keys, prefix, lines)
  for _, key in ipairs(util.sorted_keys(keys)) do
    local value = keys[key]
    if type(value) == "table" and type(value[1]) ~= "number" then
      flattened(value, prefix .. key .. ".", lines)
    else
      lines[#lines + 1] = prefix .. key .. "=" .. values.text(value)
    end
  end
  return lines
end

local recipes = setmetatable({}, { __mode = "k" })

---@param flow any
---@return { flow: string, keys: table }? its kind and keys, if it is a native flow
function flows.recipe(flow) return recipes[flow] end

---@param value any such as the boundaries of a set-up
---@return any a copy that is plain data, with { flow = kind, keys = keys } for each native flow
function flows.as_data(value)
  if type(value) ~= "table" then return recipes[value] or value end
  local copy = {}
  for key, item in pairs(value) do copy[key] = flows.as_data(item) end
  return copy
end

---@param data any from `as_data`
---@return any a copy with its flows made again
function flows.from_data(data)
  if type(data) ~= "table" then return data end
  if type(data.flow) == "string" then -- in a state, it is the number of a field so named
    local made = flows.new(data.flow, data.keys)
    return type(made) == "table" and made.flow or made
  end
  local copy = {}
  for key, item in pairs(data) do copy[key] = flows.from_data(item) end
  return copy
end

---@param kind string the name of a native constructor
---@param keys table
---@return any made what the constructor returns: a flow, or a table with the field `flow`
function flows.new(kind, keys)
  local model = type(keys) == "table" and keys.model
  if type(model) == "table" or type(model) == "string" and model:find "%.lua$" then
    failure.input("exact.%s takes a built-in model. Give it model = p.model, which in a run of a "
      .. "scripted model is the base", kind)
  end
  if type(keys) == "table" and keys.kapila == true then -- descriptions leave the default out
    keys = util.merged(keys)
    keys.kapila = nil
  end
  local made = failure.as_input(native[kind], keys)
  local flow = type(made) == "table" and made.flow or made
  local shown = util.merged(keys, { added = keys.added and fingerprint.of(keys.added) })
  debug.setuservalue(flow, table.concat(flattened(shown, "", { "flow=" .. kind }), "\n") .. "\n")
  fingerprint.declare(flow, { kind, keys })
  recipes[flow] = { flow = kind, keys = flows.as_data(keys) }
  return made
end

local DEPENDS_ON_K = { riemann = true, linear_wave = true, manufactured = true }

---Refuses an exact solution of Kapila's model for a run of Allaire's, and the reverse.
---@param flow any
---@param kapila boolean of the run
function flows.check_model(flow, kapila)
  local recipe = recipes[flow]
  if recipe and DEPENDS_ON_K[recipe.flow] and (recipe.keys.kapila ~= false) ~= kapila then
    failure.input("the run has kapila=%s, but its exact solution is for kapila=%s; the script must "
      .. "give exact.%s the key kapila = p.kapila", kapila, not kapila, recipe.flow)
  end
end

---@param flow any
---@param spec table gives the fluids, where the flow does not
---@return string? description nil for a flow that is a Lua function
function flows.description(flow, spec)
  local text = type(flow) == "userdata" and debug.getuservalue(flow)
  if type(text) ~= "string" then return nil end
  for _, name in ipairs(FLUIDS) do
    if not text:find("\n" .. name .. "=") then
      text = ("%s%s=%s\n"):format(text, name, values.text(spec[name]))
    end
  end
  return "version=1\n" .. text
end

return flows
