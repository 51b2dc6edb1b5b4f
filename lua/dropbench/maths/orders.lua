-- Orders of convergence, error ~ h^order, on any sequence of mesh widths h.
local util = require "dropbench.base.util"

local orders = {}

---The least-squares line of log(error) against log(h).
---@param widths number[]
---@param errors number[]
---@return number? order nil if there is none
---@return number|string constant C in error = C h^order, or why there is no order
function orders.fit(widths, errors)
  local count, mean_x, mean_y, refined = util.length(widths), 0, 0, false
  if util.length(errors) ~= count then return nil, "each mesh needs one error" end
  for i = 1, count do
    local width = widths[i]
    if not util.is_finite(errors[i]) then return nil, "an error is not finite" end
    if errors[i] <= 0 then return nil, "an error is zero" end
    if not util.is_finite(width) or width <= 0 then return nil, "a mesh width is not positive" end
    mean_x, mean_y = mean_x + math.log(width) / count, mean_y + math.log(errors[i]) / count
    refined = refined or width ~= widths[1]
  end
  if not refined then return nil, "an order needs two different meshes" end
  local covariance, variance = 0, 0
  for i, width in ipairs(widths) do
    local x = math.log(width) - mean_x
    covariance, variance = covariance + x * (math.log(errors[i]) - mean_y), variance + x * x
  end
  local order = covariance / variance
  return order, math.exp(mean_y - order * mean_x)
end

---The order between each mesh and the one before it: false for the first, and where there is none.
---@param widths number[]
---@param errors number[]
---@return (number|false)[]
function orders.pairwise(widths, errors)
  local result = {}
  for i = 1, util.length(widths) do
    result[i] = i > 1 and orders.fit({ widths[i - 1], widths[i] }, { errors[i - 1], errors[i] })
      or false
  end
  return result
end

return orders
