-- The state on which the measurements are tried. Every conserved variable is linear in x, y and z,
-- so each scheme holds it exactly, and an average is the value at the centre.
local matrix = require "dropbench.maths.matrix"

local ramp = {
  FLUIDS = { gamma1 = 3, pi1 = 2, gamma2 = 1.4, pi2 = 0.5, sigma = 0.7 },
  LOWER = { 0.5, -1, 2 }, UPPER = { 2.5, 2, 3 }, CELLS = { 4, 5, 3 },
}

-- The value at the origin, and the gradient. `heat` is the internal energy, and `size` is |b|.
ramp.LINES = {
  alpha1rho1 = { 3, 0.8, -0.3, 0.5 }, alpha2rho2 = { 2, -0.2, 0.1, 0.4 },
  alpha1 = { 0.4, 0.05, 0.03, -0.04 }, heat = { 9, 0.6, -0.7, 0.9 }, size = { 4, 0.3, 0.5, -0.6 },
  c = { 0.2, -0.4, 0.25, 0.15 }, psi1 = { 0.1, 0.2, 0.3, -0.1 }, psi2 = { -2, 0.1, -0.2, 0.3 },
  psi3 = { 0.7, -0.3, 0.1, 0.2 },
}

---@param dim integer
---@return number[] velocity
---@return number[] direction of b; both lie in the plane in 2-D
function ramp.vectors(dim)
  if dim == 2 then return { 0.3, -0.4, 0 }, { 0.6, -0.8, 0 } end
  return { 0.3, -0.4, 1.2 }, { 2 / 7, -3 / 7, 6 / 7 }
end

---@param dim integer
---@param point number[]
---@return table<string, number> what can be sampled there, other than |∇ρ| and `troubled`
function ramp.at(dim, point)
  local s, f, u, n = {}, ramp.FLUIDS, ramp.vectors(dim)
  for name, line in pairs(ramp.LINES) do
    s[name] = line[1]
    for axis = 1, dim do s[name] = s[name] + line[axis + 1] * point[axis] end
  end
  local a1, a2 = s.alpha1, 1 - s.alpha1
  s.rho1, s.rho2, s.rho = s.alpha1rho1 / a1, s.alpha2rho2 / a2, s.alpha1rho1 + s.alpha2rho2
  s.speed, s.surface_energy = dim == 2 and 0.5 or 1.3, f.sigma * s.size
  s.rhoE = s.heat + s.rho * s.speed ^ 2 / 2 + s.surface_energy
  s.p = (s.heat - a1 * f.gamma1 * f.pi1 / (f.gamma1 - 1) - a2 * f.gamma2 * f.pi2 / (f.gamma2 - 1))
    / (a1 / (f.gamma1 - 1) + a2 / (f.gamma2 - 1))
  for i, name in ipairs(dim == 2 and { "u", "v" } or { "u", "v", "w" }) do
    s[name], s["rho" .. name], s["b" .. i] = u[i], s.rho * u[i], s.size * n[i]
  end
  if dim == 2 then s.psi1, s.psi2 = nil, nil end
  s.heat, s.size = nil, nil
  return s
end

local PRIMITIVE = "rho1 rho2 u v w p alpha1 b1 b2 b3 c psi1 psi2 psi3"
local CONSERVED = "alpha1rho1 alpha2rho2 rhou rhov rhow rhoE alpha1 b1 b2 b3 c psi1 psi2 psi3"

---@param s table<string, number>
---@return table<string, number> its primitive variables
function ramp.primitive(s)
  local found = {}
  for name in PRIMITIVE:gmatch "%S+" do found[name] = s[name] end
  return found
end

---@param dim integer
---@param jump number of the colour at x = 4/3, which is between two subcells of the second cell
---@param offset (fun(s: table, point: number[]))? changes the primitives
---@return function flow
function ramp.flow(dim, jump, offset)
  return function(x, y, z)
    local s = ramp.primitive(ramp.at(dim, { x, y, z }))
    s.c = s.c + (x > 4 / 3 and jump or 0)
    if offset then offset(s, { x, y, z }) end
    return s
  end
end

---@param dim integer
---@param term fun(axis: integer, length: number, width: number): number
---@return number[] its values for each axis, from the sides of the domain and of a cell
function ramp.by_axis(dim, term)
  local list = {}
  for axis = 1, dim do
    local length = ramp.UPPER[axis] - ramp.LOWER[axis]
    list[axis] = term(axis, length, length / ramp.CELLS[axis])
  end
  return list
end

---@param dim integer
---@return number volume of the domain
---@return number[] centre
function ramp.extent(dim)
  local volume = 1
  for axis = 1, dim do volume = volume * (ramp.UPPER[axis] - ramp.LOWER[axis]) end
  return volume, ramp.by_axis(dim, function(axis, length) return ramp.LOWER[axis] + length / 2 end)
end

---@param dim integer
---@param point number[]
---@param parts integer into which each cell is cut along each axis
---@return number[] the centre of the part that holds the point
function ramp.centre_near(dim, point, parts)
  return ramp.by_axis(dim, function(axis, _, width)
    local index = math.floor((point[axis] - ramp.LOWER[axis]) / width * parts)
    index = math.max(0, math.min(index, ramp.CELLS[axis] * parts - 1))
    return ramp.LOWER[axis] + (index + 0.5) * width / parts
  end)
end

---@param dim integer
---@param name string of one of the lines
---@return number[]
function ramp.gradient(dim, name) return { table.unpack(ramp.LINES[name], 2, dim + 1) } end

---@param dim integer
---@return number[] ∇ρ
function ramp.density_slopes(dim)
  return ramp.by_axis(dim, function(axis)
    return ramp.LINES.alpha1rho1[axis + 1] + ramp.LINES.alpha2rho2[axis + 1]
  end)
end

---The variance of position along an axis, as Gauss points find it, or the centres of the cells.
---@param averages boolean
---@param length number
---@param width number
---@return number
function ramp.variance(averages, length, width)
  return (length ^ 2 - (averages and width ^ 2 or 0)) / 12
end

---@param dim integer
---@return table<string, number> the integral of each conserved variable
function ramp.totals(dim)
  local volume, centre = ramp.extent(dim)
  local mean, found = ramp.at(dim, centre), {}
  for name in CONSERVED:gmatch "%S+" do found[name] = mean[name] and volume * mean[name] end
  return found
end

---With b = |b| n and g = ∇|b|, |∇b| = |g| and |curl b|² = |g|² − (g·n)².
---@param dim integer
---@param averages boolean
---@return table what state:integrals() should give, but for its tables by variable
function ramp.integrals(dim, averages)
  local volume, centre = ramp.extent(dim)
  local mean, g, _, n = ramp.at(dim, centre), ramp.gradient(dim, "size"), ramp.vectors(dim)
  local along, found = matrix.dot(g, n), { centroid = {}, spread = {} }
  ramp.by_axis(dim, function(axis, length, width)
    local variance = ramp.variance(averages, length, width)
    local shift = ramp.LINES.alpha1rho1[axis + 1] * variance / mean.alpha1rho1
    found.centroid[axis], found.spread[axis] = centre[axis] + shift, math.sqrt(variance - shift ^ 2)
  end)
  local square = matrix.dot(g, g)
  local curl = square - along ^ 2
  found.curl_l1, found.curl_l2 = volume * math.sqrt(curl), volume * curl
  found.grad_b_l1, found.grad_b_l2 = volume * math.sqrt(square), volume * square
  found.kinetic_energy = volume * mean.rho * mean.speed ^ 2 / 2
  found.surface_energy = volume * mean.surface_energy
  return found
end

---Each primitive is a quotient of linear functions, and so is least and greatest in a corner.
---@param dim integer
---@param inset number of the outermost points from the boundary, in cells
---@return { minimum: table<string, number>, maximum: table<string, number> }
function ramp.extremes(dim, inset)
  local minimum, maximum = {}, {}
  for corner = 0, (1 << dim) - 1 do
    local point = ramp.by_axis(dim, function(axis, length, width)
      local high = corner >> (axis - 1) & 1 == 1
      return ramp.LOWER[axis] + (high and length - inset * width or inset * width)
    end)
    for name, value in pairs(ramp.primitive(ramp.at(dim, point))) do
      minimum[name] = math.min(minimum[name] or value, value)
      maximum[name] = math.max(maximum[name] or value, value)
    end
  end
  return { minimum = minimum, maximum = maximum }
end

return ramp
