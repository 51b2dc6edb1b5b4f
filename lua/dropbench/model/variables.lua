-- The variables of a scripted model, and the tables `s` and `d` through which its functions read
-- them. The same tables hold symbols or numbers.
local expression = require "dropbench.model.expression"
local failure = require "dropbench.base.failure"
local standard = require "dropbench.base.variables"
local util = require "dropbench.base.util"

local variables = {}

---@class Variable one number of the state
---@field name string primitive
---@field conserved string
---@field parity integer[] the factor that a mirror normal to each axis gives it
---@field extra string? the declared field that it belongs to

---@class Layout the variables of a model
---@field all Variable[] those of the base in the solver's order, then the extra ones
---@field vectors table<string, string[]> the names of their components

---@type table<string, integer[][]> of each component
local PARITIES = {
  scalar = { { 1, 1, 1 } },
  vector = { { -1, 1, 1 }, { 1, -1, 1 }, { 1, 1, -1 } },
  pseudovector = { { 1, -1, -1 }, { -1, 1, -1 }, { -1, -1, 1 } },
}
local POSITION = { "x", "y", "z" }
-- What `s` has besides the variables, and the other names that a field cannot take.
local RESERVED = { "x", "y", "z", "t", "h", "position", "momentum", "rho", "alpha2", "sound_speed",
  "K", "b_norm", "n", "b_floor2", "time", "kinetic_energy", table.unpack(standard.DERIVED) }

---@param layout Layout
---@param name string
---@param parity string
---@return Variable[] those added
local function add(layout, name, parity)
  local components = parity == "scalar" and { name } or { name .. 1, name .. 2, name .. 3 }
  if parity ~= "scalar" then layout.vectors[name] = components end
  local added = {}
  for i, component in ipairs(components) do
    added[i] = { name = component, conserved = component, parity = PARITIES[parity][i] }
  end
  util.extend(layout.all, added)
  return added
end

---@param layout Layout
---@return string[] every name that is in use
local function names_of(layout)
  local names = util.extend(util.sorted_keys(layout.vectors), RESERVED)
  for _, variable in ipairs(layout.all) do
    util.extend(names, { variable.name, variable.conserved })
  end
  return names
end

---@param layout Layout
---@param name any
---@param field any its declaration
local function add_extra(layout, name, field)
  if type(field) == "string" then
    failure.input('declare each field by name, as in fields = { phi = { parity = "scalar" } }')
  elseif type(name) ~= "string" or #name > 24 or not name:find("^[A-Za-z][A-Za-z0-9_]*$") then
    failure.input("'%s' cannot name a field: use a letter, and then up to 23 letters, digits and _",
      util.one_line(tostring(name)))
  end
  failure.check_fields("field " .. name, field, { parity = "string?", scale = "number|function?" })
  local parity = field.parity or "scalar"
  if not PARITIES[parity] then
    failure.unknown("parity of " .. name .. ":", parity, util.sorted_keys(PARITIES))
  elseif type(field.scale) == "number" and not (field.scale > 0 and field.scale < math.huge) then
    failure.input("the scale of %s must be positive and finite, not %s", name, field.scale)
  elseif name:find("^psi[123]?$") and (name ~= "psi" or parity ~= "pseudovector") then
    failure.input('psi1 to psi3 stand for GLM\'s field: write psi = { parity = "pseudovector" }, '
      .. "or choose another name")
  end
  local taken = names_of(layout)
  for _, variable in ipairs(add(layout, name, parity)) do
    variable.extra = name
    if util.index_of(taken, name) or util.index_of(taken, variable.name) then
      failure.input("the field %s needs another name: the model already has '%s'", name,
        util.index_of(taken, name) and name or variable.name)
    end
  end
end

---@param cleaning boolean whether the base has ψ
---@param fields table<string, table> as declared
---@return Layout
function variables.layout(cleaning, fields)
  local layout = {
    all = util.filter(standard.ALL, function(variable) return not variable.name:find("^psi") end),
    vectors = { velocity = { "u", "v", "w" }, momentum = { "rhou", "rhov", "rhow" },
      b = { "b1", "b2", "b3" } },
  }
  if cleaning then add(layout, "psi", "pseudovector") end
  local built_in = #layout.all
  for _, name in ipairs(util.sorted_keys(fields)) do add_extra(layout, name, fields[name]) end
  local added = #layout.all - built_in - (fields.psi and 3 or 0)
  if added > standard.MOST_EXTRA then
    failure.input("the fields have %d components, and a model can add at most %d besides psi",
      added, standard.MOST_EXTRA)
  end
  return layout
end

---@param layout Layout
---@param dim integer
---@return Variable[]
function variables.stored(layout, dim)
  return util.filter(layout.all, function(variable) return standard.exists(variable, dim) end)
end

---A table in which a wrong name is an error, and not nil.
---@param label string as a script writes it
---@param entries table
---@return table
local function strict(label, entries)
  return setmetatable(entries, { __index = function(_, name)
    if rawget(entries, 1) then
      if name == 4 and debug.getinfo(2, "S").what == "C" then return nil end -- ends an ipairs
      failure.input("%s has the components 1, 2 and 3, and not '%s'", label, tostring(name))
    elseif tostring(name):find("^psi[123]?$") and not rawget(entries, "psi") then
      failure.input('%s.%s needs base = "glm", or a field psi of the model\'s own', label, name)
    end
    failure.unknown(("variable of %s:"):format(label), name, util.sorted_keys(entries))
  end })
end

---@param layout Layout
---@param dim integer
---@param leaf fun(name: string): Term
---@param label string
---@return table<string, Term|Term[]> both forms of the state, with 0 for what is not stored
local function both_forms(layout, dim, leaf, label)
  local state = {}
  for _, each in ipairs(layout.all) do state[each.name], state[each.conserved] = 0, 0 end
  for _, variable in ipairs(variables.stored(layout, dim)) do
    state[variable.name], state[variable.conserved] = leaf(variable.name), leaf(variable.conserved)
  end
  for name, components in pairs(layout.vectors) do
    state[name] = strict(label .. "." .. name,
      util.map(components, function(component) return state[component] end))
  end
  return state
end

---The table `s`. Its leaves are the variables in both forms; x, y, z and t; the cell width h; and
---b_floor2, the δ² of |b| = sqrt(b·b + δ²).
---@param layout Layout
---@param dim integer
---@param fluids { gamma1: number, pi1: number, gamma2: number, pi2: number, kapila: boolean? }
---@param leaf fun(name: string): Term
---@return table
function variables.state(layout, dim, fluids, leaf)
  local s, sqrt = both_forms(layout, dim, leaf, "s"), expression.math.sqrt
  for axis, name in ipairs(POSITION) do s[name] = axis <= dim and leaf(name) or 0 end
  s.position, s.t, s.h = strict("s.position", { s.x, s.y, s.z }), leaf "t", leaf "h"
  s.rho, s.alpha2 = s.alpha1rho1 + s.alpha2rho2, 1 - s.alpha1
  s.b_norm = sqrt(s.b1 * s.b1 + s.b2 * s.b2 + s.b3 * s.b3 + leaf "b_floor2")
  s.n = strict("s.n", util.map(s.b, function(b) return b * (1 / s.b_norm) end))
  -- As in src/model/eos.h, with C_k = γ_k (p + Π_k).
  local c1, c2 = fluids.gamma1 * (s.p + fluids.pi1), fluids.gamma2 * (s.p + fluids.pi2)
  local over_d = 1 / (s.alpha1 * c2 + s.alpha2 * c1)
  local modulus = c1 * (c2 * over_d)
  s.K = s.alpha1 * s.alpha2 * (c2 * over_d - c1 * over_d)
  if fluids.kapila == false then
    local heat1, heat2 = s.alpha1 / (fluids.gamma1 - 1), s.alpha2 / (fluids.gamma2 - 1)
    modulus, s.K = (heat1 * c1 + heat2 * c2) / (heat1 + heat2), 0
  end
  s.sound_speed = sqrt(modulus * (1 / s.rho))
  return strict("s", s)
end

---The table `d`. Its leaves are "d." and the name of a variable in either form.
---@param layout Layout
---@param dim integer
---@param leaf fun(name: string): Term
---@return table
function variables.gradients(layout, dim, leaf)
  local d = both_forms(layout, dim, function(name) return leaf("d." .. name) end, "d")
  d.rho, d.alpha2 = d.alpha1rho1 + d.alpha2rho2, -d.alpha1
  return strict("d", d)
end

return variables
