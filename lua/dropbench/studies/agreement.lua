-- One check from many comparisons with closed forms, and a quadrature for writing such forms.
local nodal = require "dropbench.plain.nodal"
local util = require "dropbench.base.util"

local agreement = {}

---@alias Compare fun(place: string, found: any, expected: number|table, scale: number?)

---Checks the worst of the differences that `body` gives to its argument, and names it if it fails.
---A table is compared in each field of the expected one. A difference is taken over `scale`, by
---default 1 + |expected|.
---@param t Study
---@param name string
---@param criteria table as for t:expect, with a `reason`
---@param body fun(compare: Compare)
function agreement.check(t, name, criteria, body)
  local worst, story = nil, "Nothing was compared."
  local function compare(place, found, expected, scale)
    if type(expected) == "table" then
      for _, key in ipairs(util.sorted_keys(expected)) do
        compare(place .. " " .. key, type(found) == "table" and found[key], expected[key], scale)
      end
      return
    end
    local miss = util.is_finite(found) and util.is_finite(expected)
      and math.abs(found - expected) / (scale or 1 + math.abs(expected)) or math.huge
    if not worst or miss > worst then
      worst, story = miss, ("The worst is %s: %s for %s."):format(place, found, expected)
    end
  end
  body(compare)
  local fails = not (worst and worst <= criteria.at_most)
  t:expect(name, worst, util.merged(criteria, fails and { reason = story } or nil))
end

---@param factor number
---@param why string? what amplifies it
---@return table criteria
function agreement.round_off(factor, why)
  return { at_most = factor, reason = why and "Round-off, " .. why .. "." or "Round-off." }
end

local POINTS, WEIGHTS = nodal.gauss(5)

---By five Gauss points on each of equal panels, which is of order 10.
---@param f fun(x: number): number
---@param from number
---@param to number
---@param panels integer
---@return number
function agreement.integral(f, from, to, panels)
  local width, sum = (to - from) / panels, 0
  for i = 0, panels - 1 do
    for k, point in ipairs(POINTS) do sum = sum + WEIGHTS[k] * f(from + (i + point) * width) end
  end
  return sum * width
end

return agreement
