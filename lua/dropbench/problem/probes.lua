-- Flows cannot be looked into, so they are told apart by their values at some points.
local util = require "dropbench.base.util"

local probes = {}

-- The points are multiples of irrationals, which no lattice shares.
local POINTS, STRIDES = 256, { 2 ^ 0.5, 3 ^ 0.5, 5 ^ 0.5 }
local ROUNDING = 1e-9 -- of a variable's largest value; compilers differ by far less

---@param flow any
---@param spec table
---@param time number
---@param count integer? of points; more than `kept` are added up into that many sums
---@param kept integer? at most 256, which is the default
---@return table<string, number[]> its values at the same points of any domain
function probes.of(flow, spec, time, count, kept)
  local probed = {}
  for k = 1, math.max(count or 0, POINTS) do
    local x = { 0, 0, 0 }
    for axis = 1, spec.dim do
      x[axis] = spec.lower[axis] + k * STRIDES[axis] % 1 * (spec.upper[axis] - spec.lower[axis])
    end
    -- A faulty flow is left for the solver to report, with its place.
    local sampled, state = pcall(flow, x[1], x[2], x[3], time)
    for name, value in pairs(sampled and type(state) == "table" and state or {}) do
      if type(name) == "string" and util.is_finite(value) then
        local sums, place = probed[name] or {}, (k - 1) % (kept or POINTS) + 1
        probed[name], sums[place] = sums, (sums[place] or 0) + value
      end
    end
  end
  return probed
end

---@param stored number[]
---@param present number[]
---@return boolean
local function nearly_equal(stored, present)
  local size, gap = 0, 0
  for k = 1, POINTS do
    size = math.max(size, math.abs(stored[k] or 0))
    gap = math.max(gap, math.abs((stored[k] or 0) - (present[k] or 0)))
  end
  return gap <= ROUNDING * size
end

---@param a table<string, number[]>
---@param b table<string, number[]>
---@return string? the first variable in which two probes differ
function probes.unlike_variable(a, b)
  for _, name in ipairs(util.sorted_keys(util.merged(a, b))) do
    if not nearly_equal(a[name] or {}, b[name] or {}) then return name end
  end
end

return probes
