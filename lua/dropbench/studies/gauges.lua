-- The readings of the case `measurements`. Each gauge takes a state of the ramp and its scheme, and
-- returns what it reads and what the closed forms say.
local matrix = require "dropbench.maths.matrix"
local ramp = require "dropbench.studies.ramp"
local util = require "dropbench.base.util"

local merged, map = util.merged, util.map

---@alias Gauge fun(state: State, scheme: table): table, table
local gauges = {}

---@param dim integer
---@param shares number[] of the domain's sides
---@return number[]
local function point_at(dim, shares)
  return ramp.by_axis(dim, function(d, length) return ramp.LOWER[d] + shares[d] * length end)
end

---@param dim integer
---@param counts integer[] of equal parts of the box from the domain's lower corner to `reach`
---@param reach number[]? in shares of the domain's sides; all of it by default
---@return number[][] the centres of the parts, x fastest
local function centres(dim, counts, reach)
  local points, count = {}, 1
  for axis = 1, dim do count = count * counts[axis] end
  for k = 0, count - 1 do
    local shares, rest = {}, k
    for axis = 1, dim do
      shares[axis] = (rest % counts[axis] + 0.5) / counts[axis] * (reach and reach[axis] or 1)
      rest = rest // counts[axis]
    end
    points[k + 1] = point_at(dim, shares)
  end
  return points
end

---@type Gauge
function gauges.integrals(state, scheme)
  local dim = state.dim
  return state:integrals(), merged(ramp.integrals(dim, scheme.averages),
    ramp.extremes(dim, scheme.inset), { totals = ramp.totals(dim) })
end

---The colour differs by a multiple of ρ, which is linear, ψ3 by −x², and u and p by constants.
---@type Gauge
function gauges.errors(state, scheme)
  local dim, volume, centre = state.dim, ramp.extent(state.dim)
  local found = state:errors(ramp.flow(dim, 0, function(s, point)
    s.u, s.p, s.psi3 = s.u + 0.5, s.p - 0.25, s.psi3 - point[1] ^ 2
    s.c = s.c + 3 * ramp.at(dim, point).rho
  end))
  local mean, slopes = ramp.at(dim, centre).rho, ramp.density_slopes(dim)
  local square, greatest = mean ^ 2, mean
  ramp.by_axis(dim, function(axis, length, width)
    square = square + slopes[axis] ^ 2 * ramp.variance(scheme.averages, length, width)
    greatest = greatest + math.abs(slopes[axis]) * (length / 2 - scheme.rim * width)
  end)
  local function norms(factor, l1, l2, linf)
    return { L1 = factor * volume * l1, L2 = factor * math.sqrt(volume * l2), Linf = factor * linf }
  end
  local function moment(n) return volume * (2.5 ^ (n + 1) - 0.5 ^ (n + 1)) / (2 * (n + 1)) end
  return found, {
    c = norms(3, mean, square, greatest), rhou = norms(0.5, mean, square, greatest),
    u = norms(0.5, 1, 1, 1), p = norms(0.25, 1, 1, 1), rho1 = norms(0, 1, 1, 1),
    alpha1rho1 = norms(0, 1, 1, 1),
    psi3 = { L1 = moment(2), L2 = not scheme.averages and math.sqrt(moment(4)) or nil },
  }
end

---@param state State
---@param points number[][]
---@param at fun(point: number[]): table<string, number> what to expect there
---@return table found
---@return table expected
local function sampled(state, points, at)
  local found, expected = {}, {}
  for i, point in ipairs(points) do
    local values = at(point)
    for _, name in ipairs(util.sorted_keys(values)) do -- so that ranks ask in one order
      found[name], expected[name] = found[name] or state:sample(points, name), expected[name] or {}
      expected[name][i] = values[name]
    end
  end
  return found, expected
end

---@param dim integer
---@param point number[]
---@return table<string, number>
local function untroubled(dim, point)
  return merged(ramp.at(dim, point),
    { density_gradient = matrix.norm(ramp.density_slopes(dim)), troubled = 0 })
end

---The last two points are outside by a rounding error, and the two refused ones by more.
---@type Gauge
function gauges.samples(state, scheme)
  local dim = state.dim
  local points = map({ { 0.3, 0.55, 0.9 }, { 0.33, 0.5, 0.8 }, { 0.9, 0.1, 0.45 }, { 0, 1, 0 },
    { 1 + 1e-10, 1, 1 + 1e-10 }, { -1e-10, -1e-10, 1 } }, function(s) return point_at(dim, s) end)
  local found, expected = sampled(state, points, function(point)
    return untroubled(dim, scheme.averages and ramp.centre_near(dim, point, 1) or point)
  end)
  found.probe, expected.probe = state:probe(points[1], "p"), expected.p[1]
  for _, share in ipairs { -5e-10, 1 + 5e-10 } do
    local outside = point_at(dim, merged({ 0, 0, 0 }, { [dim] = share }))
    local _, why = pcall(state.probe, state, outside, "p")
    local message = ("^%s = .* outside .* from %g to %g$")
      :format(("xyz"):sub(dim, dim), ramp.LOWER[dim], ramp.UPPER[dim]):gsub("%-", "%%-")
    found[message .. share], expected[message .. share] = tostring(why):find(message), 1
  end
  return found, expected
end

---@param dim integer
---@param counts integer[]
---@param reach number[]?
---@return number[] the pressures at those centres
local function pressures(dim, counts, reach)
  return map(centres(dim, counts, reach), function(point) return ramp.at(dim, point).p end)
end

---@type Gauge
function gauges.cuts(state)
  local dim, halves = state.dim, pressures(state.dim, { 2, 1, 1 })
  local diagonal = matrix.norm(ramp.by_axis(dim, function(_, side) return side end))
  local function pressure(shares) return ramp.at(dim, point_at(dim, shares)).p end
  local ends = { from = point_at(dim, { 1, 0, 0 }), to = point_at(dim, { 0, 1, 1 }), samples = 2 }
  return { state:cut("p", { samples = 2 }), state:cut("p", ends) }, {
    {
      position = { 1, 2 }, values = halves, exact = halves,
      curve = { position = { 0.5025 }, values = pressures(dim, { 400, 1, 1 }) },
    },
    {
      position = dim == 1 and { 2, 1 } or { diagonal / 4, diagonal * 3 / 4 },
      values = { pressure { 0.75, 0.25, 0.25 }, pressure { 0.25, 0.75, 0.75 } },
    },
  }
end

---@type Gauge
function gauges.fields(state)
  local dim, whole = state.dim, pressures(state.dim, { 4, 6, 1 })
  local found = {
    xy = state:field("p", { samples = 6 }), exact = state:field("p", { samples = 6, exact = true }),
  }
  local expected = {
    xy = { nx = 4, ny = 6, lower = { 0.5, -1 }, upper = { 2.5, 2 }, values = whole },
    exact = { values = whole },
  }
  if dim == 3 then
    found.xz = state:field("p", { plane = "xz", samples = 4, through = { 0, -0.25, 0 } })
    expected.xz = { values = pressures(3, { 4, 1, 2 }, { 1, 0.5, 1 }) }
    found.yz = state:field("p", { plane = "yz", samples = 3, upper = { 0.5, 3 } })
    expected.yz = { values = pressures(3, { 1, 3, 2 }, { 1, 0.5, 1 }) }
  end
  return found, expected
end

---Central differences along the last axis. A wall mirrors the state, and turns the normal b.
---@type Gauge
function gauges.edges(state, scheme)
  local dim, volume, points = state.dim, ramp.extent(state.dim), centres(state.dim, ramp.CELLS)
  local lower, upper = ramp.LOWER[dim], ramp.UPPER[dim]
  local width = (upper - lower) / ramp.CELLS[dim]
  local function beside(point, side, name)
    local x, sign = point[dim] + side * width, 1
    if x < lower or x > upper then
      x = scheme.ends == "wall" and point[dim] or x - side * (upper - lower)
      sign = scheme.ends == "wall" and name == "b" .. dim and -1 or 1
    end
    return sign * (ramp.at(dim, merged(point, { [dim] = x }))[name] or 0)
  end
  local function slope(point, name)
    return (beside(point, 1, name) - beside(point, -1, name)) / (2 * width)
  end
  local found, expected = sampled(state, points, function(point)
    local slopes = merged(ramp.density_slopes(dim), { [dim] = slope(point, "rho") })
    return { density_gradient = matrix.norm(slopes) }
  end)
  found.grad_b_l2 = state:integrals().grad_b_l2
  expected.grad_b_l2 = volume * util.mean(map(points, function(point)
    return matrix.norm { slope(point, "b1"), slope(point, "b2"), slope(point, "b3"),
      table.unpack(ramp.gradient(dim, "size"), 1, dim - 1) } ^ 2
  end))
  for _, turns in ipairs(scheme.ends == "periodic" and { -2, 3 } or {}) do
    local away = merged(points[2], { [dim] = points[2][dim] + turns * (upper - lower) })
    found["turns " .. turns] = state:probe(away, "p")
    expected["turns " .. turns] = ramp.at(dim, points[2]).p
  end
  local taken = pcall(state.probe, state, merged(points[2], { [dim] = math.huge }), "p")
  found.probes_at_infinity, expected.probes_at_infinity = taken and 1 or 0, 0
  return found, expected
end

---The cells from x = 1 to 1.5 hold the jump, and have three subcells along each axis.
---@type Gauge
function gauges.troubled(state, scheme)
  local dim, volume = state.dim, ramp.extent(state.dim)
  local points = map({ { 0.2, 0.5, 0.5 }, { 0.26, 0.01, 0.99 }, { 0.38, 0.53, 0.29 },
    { 0.43, 0.27, 0.45 }, { 0.49, 0.99, 0.35 }, { 0.6, 0.1, 0.9 } },
    function(shares) return point_at(dim, shares) end)
  local found, expected = sampled(state, points, function(point)
    local inside = point[1] > 1 and point[1] < 1.5
    local s = untroubled(dim, inside and ramp.centre_near(dim, point, 3) or point)
    s.troubled, s.c = inside and 1 or 0, s.c + (point[1] > 4 / 3 and scheme.jump or 0)
    return s
  end)
  found.integrals, expected.integrals = state:integrals(), ramp.integrals(dim, false)
  expected.integrals.centroid, expected.integrals.spread = nil, nil
  expected.integrals.totals = ramp.totals(dim)
  local beyond = volume * (2.5 - 4 / 3) / 2
  expected.integrals.totals.c = expected.integrals.totals.c + beyond * scheme.jump
  found.error = state:errors(ramp.flow(dim, 0)).c
  expected.error =
    { L1 = beyond * scheme.jump, L2 = math.sqrt(beyond) * scheme.jump, Linf = scheme.jump }
  return found, expected
end

---@param state State of finite volumes, with all the variables
---@return string the 64-bit FNV-1a hash of the conserved variables, cell by cell
function gauges.hash(state)
  local points, hash = centres(state.dim, ramp.CELLS), 0xcbf29ce484222325
  local names = state:variables().conserved
  local columns = map(names, function(name) return state:sample(points, name) end)
  for cell = 1, #points do
    for _, column in ipairs(columns) do
      for byte in string.pack("d", column[cell]):gmatch "." do
        hash = (hash ~ byte:byte()) * 0x100000001b3
      end
    end
  end
  return ("%016x"):format(hash)
end

return gauges
