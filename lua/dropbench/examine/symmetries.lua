-- Which changes of frame leave a model as it is. Each takes a state, its slopes and its place to
-- another frame, where the model must give the rate ∂t V that the change itself gives.
local matrix = require "dropbench.maths.matrix"
local regimes = require "dropbench.examine.regimes"
local util = require "dropbench.base.util"

local symmetries = {}

---@alias Symmetry fun(setting: Setting, sample: Sample, draw: Random): number[]
---what it leaves in each rate

---@param setting Setting
---@param state number[]
---@param place number[]
---@param slopes number[][]
---@param expected number[]
---@return number[]
local function miss(setting, state, place, slopes, expected)
  return matrix.combine(1, regimes.point(setting, state, place):rate(slopes), -1, expected)
end

---@param moves integer[] the entries of the place that it draws anew, from the regime's whole box
---@return Symmetry
function symmetries.shift(moves)
  return function(setting, sample, draw)
    local point, other = sample.point, regimes.place(setting, draw, setting.regime.box)
    local place = util.merged(point.place)
    for _, k in ipairs(moves) do place[k] = other[k] end
    return miss(setting, point.state, place, sample.slopes, point:rate(sample.slopes))
  end
end

---Galilei's: V'(x + Ut, t) = V(x, t) + U, so ∂t V' = ∂t V − U_j ∂_j V. The frames meet at a time
---soon enough for the place to stay near the box.
---@type Symmetry
function symmetries.boost(setting, sample, draw)
  local point, equations, change = sample.point, setting.equations, regimes.change(setting, draw)
  local state, place, rate = util.merged(point.state), util.merged(point.place),
    point:rate(sample.slopes)
  local elapsed = 0.1 * setting.box / setting.units[equations.index.u]
  for j, name in ipairs(equations.layout.vectors.velocity) do
    local i = equations.index[name]
    if i then state[i] = state[i] + change[i] end
    if j <= equations.dim then
      place[j] = place[j] + change[i] * elapsed
      rate = matrix.combine(1, rate, -change[i], sample.slopes[j])
    end
  end
  return miss(setting, state, place, sample.slopes, rate)
end

---@param equations Equations
---@param map Matrix orthogonal
---@param sign number its determinant, which a pseudovector gains
---@param state number[] or a slope or rate of one
---@return number[]
local function mapped(equations, map, sign, state)
  local image = util.merged(state)
  for _, names in pairs(equations.layout.vectors) do
    local vector = util.map(names, function(name) return state[equations.index[name]] or 0 end)
    for k, component in ipairs(matrix.apply(map, vector)) do
      local i = equations.index[names[k]]
      if i then image[i] = component * (equations.variables[i].parity[k] > 0 and sign or 1) end
    end
  end
  return image
end

---V'(Mx, t) = M V(x, t), so ∂_i V' = M_ij M ∂_j V and ∂t V' = M ∂t V.
---@param setting Setting
---@param sample Sample
---@param map Matrix orthogonal
---@param sign number its determinant
---@return number[]
local function miss_under(setting, sample, map, sign)
  local point, equations, slopes = sample.point, setting.equations, {}
  local function image(state) return mapped(equations, map, sign, state) end
  for i = 1, equations.dim do
    local row = {}
    for j = 1, equations.dim do row[j] = map[j][i] end
    slopes[i] = image(matrix.apply(sample.slopes, row))
  end
  local place = util.extend(matrix.apply(map, point.place), { point.place[4] })
  return miss(setting, image(point.state), place, slopes, image(point:rate(sample.slopes)))
end

---The three of these make up every rotation about the origin.
---@param axis integer
---@return Symmetry
function symmetries.rotation(axis)
  return function(setting, sample, draw)
    local angle, map = draw:between(0, 2 * math.pi), matrix.diagonal(3, 1)
    local i, j = axis % 3 + 1, (axis + 1) % 3 + 1
    map[i][i], map[i][j] = math.cos(angle), math.sin(angle)
    map[j][i], map[j][j] = -math.sin(angle), math.cos(angle)
    return miss_under(setting, sample, map, 1)
  end
end

---@param axis integer normal to the mirror
---@return Symmetry
function symmetries.mirror(axis)
  return function(setting, sample)
    local map = matrix.diagonal(3, 1)
    map[axis][axis] = -1
    return miss_under(setting, sample, map, -1)
  end
end

return symmetries
