-- The solver's quasi-linear system along x at one state, and its distances from what it should be.
local matrix = require "dropbench.maths.matrix"
local native = require "dropbench.native.model"
local paper = require "dropbench.maths.eigen.paper"
local quasilinear = require "dropbench.maths.eigen.quasilinear"
local spectrum = require "dropbench.maths.eigen.spectrum"
local util = require "dropbench.base.util"

local system = {}

-- Places in a state, as paper.lua orders them.
local U = 3
local UNCLEANED = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 }
local CLEANED = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14 }
local TURNED = { 1, 2, 5, 3, 4, 6, 7, 10, 8, 9, 11, 14, 12, 13 } -- x → y → z → x

---@class System
---@field model userdata
---@field state number[]
---@field fields integer[] the places of its unknowns in the state
---@field symbols table the paper's
---@field full Matrix for all 14 places
---@field matrix Matrix C1
---@field relative Matrix C1 − uI
---@field speeds number[] the paper's eigenvalues of that

---@param a Matrix
---@param places integer[]
---@return Matrix these rows and columns of it
function system.part(a, places)
  return matrix.new(#places, #places, function(i, j) return a[places[j]][places[i]] end)
end

---@param keys table the fluids, with sigma, ch, model and glm_energy
---@param state number[]
---@return System
function system.new(keys, state)
  local model, cleaning = native.new(keys), keys.model:find("glm") ~= nil
  local s = { model = model, state = state, fields = cleaning and CLEANED or UNCLEANED,
    symbols = paper.symbols(keys, state), full = quasilinear.from_fluxes(model, state, 1) }
  s.matrix = system.part(s.full, s.fields)
  s.relative, s.speeds = matrix.shifted(s.matrix, state[U]), paper.speeds(s.symbols, cleaning)
  return s
end

---@param s System
---@return number the error of the paper's eigenvalues
function system.eigenvalue_error(s) return spectrum.eigenvalue_error(s.relative, s.speeds) end

---@param s System
---@return number the relative error of the speed by which the solver sets its step
function system.signal_speed_error(s)
  local fastest = s.model:signal_speed(s.model:to_conserved(s.state), 1)
  return math.abs(fastest / util.max(s.speeds) - 1)
end

---@param s System
---@return number the distance of the predictor's matrix from the corrector's
function system.predictor_error(s)
  local primitive = quasilinear.from_primitive_form(s.model, s.state, 1)
  return spectrum.distance(s.matrix, system.part(primitive, s.fields))
end

---Turning the state and the axis together must only reorder the matrix, in either form.
---@param s System
---@return number the largest distance from that
function system.rotation_error(s)
  local state, expected, errors = s.state, s.full, {}
  for axis = 2, 3 do
    local before = state
    state = util.map(TURNED, function(i) return before[i] end)
    expected = system.part(expected, TURNED)
    for _, form in ipairs { quasilinear.from_fluxes, quasilinear.from_primitive_form } do
      local found = system.part(form(s.model, state, axis), s.fields)
      table.insert(errors, spectrum.distance(system.part(expected, s.fields), found))
    end
  end
  return util.max(errors)
end

return system
