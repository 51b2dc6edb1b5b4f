-- Measurements for a plane shock that runs along x, and strikes a body on the axis y = 0.
local tube = require "dropbench.studies.tube"
local util = require "dropbench.base.util"

local impact = {}

local MIRRORED = { "p", "u", "v", "alpha1", "b1", "b2" }
local SAMPLES = 96 -- along each side of the mirrored fields

---The shock that a flat, sharp interface reflects, and the gas behind it.
---@param fluids table<string, number|boolean> and `kapila`
---@param gas table<string, number> the state behind the incident shock
---@param body table<string, number>
---@return { p: number, jump: number, speed: number, sound_speed: number }
function impact.reflection(fluids, gas, body)
  local star = tube.star { fluids = fluids, kapila = fluids.kapila, left = gas, right = body }
  return { p = star.p_star, jump = star.p_star - gas.p, speed = star.head_left,
    sound_speed = math.sqrt(fluids.gamma2 * star.p_star / star.rho_star_left) }
end

---@param state State in one dimension
---@param face number x at which a shock was reflected at t = 0
---@param speed number of that shock
---@return number the mean of p over the middle half of the way between them
function impact.plateau(state, face, speed)
  local reach = speed * state.time
  local middle = { from = { face + 0.75 * reach }, to = { face + 0.25 * reach } }
  return util.mean(state:cut("p", middle).values)
end

---The incident shock, on a line along x. The gas that it has passed through lies
---between it and the first particle that it moved; the middle half of that is averaged.
---@param state State
---@param shock { speed: number, behind: table<string, number> } the exact one
---@param p_ahead number
---@param y number of the line
---@param x_start number
---@param t_start number
---@return table<string, number> `position`, where p has made half its jump; the mean of each
---variable behind it; and `window`, the length that is averaged
function impact.incident(state, shock, p_ahead, y, x_start, t_start)
  local lower, upper = state.domain.lower, state.domain.upper
  local function cut(variable, from, to)
    return state:cut(variable, { from = { from, y }, to = { to, y }, samples = 4000 })
  end
  local age, pressure = state.time - t_start, cut("p", lower[1], upper[1])
  local found = { window = (shock.speed - shock.behind.u) * age / 2 }
  for i, value in ipairs(pressure.values) do
    if value > (p_ahead + shock.behind.p) / 2 then found.position = pressure.position[i] end
  end
  local from = x_start + shock.behind.u * age + found.window / 2
  for variable in pairs(shock.behind) do
    found[variable] = util.mean(cut(variable, from, from + found.window).values)
  end
  return found
end

---@param state State
---@return number x of the first phase's centre of mass
function impact.drift(state) return state:integrals().centroid[1] end

---@param state State
---@return number ∫ α1 dx along the axis
function impact.width(state)
  local left, right = state.domain.lower[1], state.domain.upper[1]
  local axis = { from = { left, 0 }, to = { right, 0 }, samples = 20000 }
  return util.mean(state:cut("alpha1", axis).values) * (right - left)
end

---@param state State
---@param radius number of the body, which started at the origin
---@return { u: number, b: number } the least u behind it, and the most |b| beyond three radii
function impact.wake(state, radius)
  local function beyond(x, variable)
    return state:field(variable, { lower = { x, 0 }, samples = 400 }).values
  end
  local b1, b2, norms = beyond(3 * radius, "b1"), beyond(3 * radius, "b2"), {}
  for i in ipairs(b1) do norms[i] = math.sqrt(b1[i] ^ 2 + b2[i] ^ 2) end
  return { u = util.min(beyond(radius, "u")), b = util.max(norms) }
end

---@param state State
---@return number[][] what the next two functions compare
function impact.fields(state)
  return util.map(MIRRORED, function(name)
    return state:field(name, { samples = SAMPLES }).values
  end)
end

---@param whole number[][] the `fields` of a square domain
---@param other fun(i: integer, row: integer, column: integer): number in the upper half
---@return number the largest difference there, over the variable's range
local function largest_difference(whole, other)
  local differences = {}
  for i, values in ipairs(whole) do
    local range = util.max(values) - util.min(values)
    for row = 0, #values // SAMPLES // 2 - 1 do
      for column = 1, SAMPLES do
        local above = values[(SAMPLES // 2 + row) * SAMPLES + column]
        differences[#differences + 1] = math.abs(above - other(i, row, column)) / range
      end
    end
  end
  return util.max(differences)
end

---@param fields (number[][]|number)[] of the whole domain and of the half; NaN if there are none
---@return number? the largest difference between the halves of the whole, over the range
function impact.asymmetry(fields)
  local whole = fields[1]
  return type(whole) == "table" and largest_difference(whole, function(i, row, column)
    local parity = (MIRRORED[i] == "v" or MIRRORED[i] == "b2") and -1 or 1
    return parity * whole[i][(SAMPLES // 2 - 1 - row) * SAMPLES + column]
  end) or nil
end

---@param fields (number[][]|number)[] as for `asymmetry`
---@return number? the largest difference between the half domain and the whole, over the range
function impact.half_to_whole(fields)
  local whole, half = table.unpack(fields)
  if type(whole) ~= "table" or type(half) ~= "table" then return nil end
  return largest_difference(whole, function(i, row, column)
    return half[i][row * SAMPLES + column]
  end)
end

return impact
