-- The summary of repeated timings. A busy host makes outliers, so it rests on ranks, not on means.
local util = require "dropbench.base.util"

local statistics = {}

---@class Summary
---@field median number
---@field quartiles number[] the lower and the upper
---@field min number
---@field max number
---@field samples number[] in the order taken

---Interpolates linearly between ranks.
---@param sorted number[]
---@param share number from 0 to 1
---@return number
local function quantile(sorted, share)
  local rank = 1 + share * (#sorted - 1)
  local below, above = sorted[math.floor(rank)], sorted[math.ceil(rank)]
  return below + (rank % 1) * (above - below)
end

---@param samples number[]
---@return Summary? nil if there are none
function statistics.summary(samples)
  if #samples == 0 then return nil end
  local sorted = util.merged(samples)
  table.sort(sorted)
  return {
    median = quantile(sorted, 0.5), quartiles = { quantile(sorted, 0.25), quantile(sorted, 0.75) },
    min = sorted[1], max = sorted[#sorted], samples = samples,
  }
end

---The ratios within pairs, in which a slow spell of the host cancels.
---@param numerators number[]
---@param denominators number[]
---@return Summary?
function statistics.paired(numerators, denominators)
  local ratios = {}
  for i, numerator in ipairs(numerators) do ratios[i] = numerator / denominators[i] end
  return statistics.summary(ratios)
end

---@param summary Summary
---@param factor number positive
---@return Summary
function statistics.scaled(summary, factor)
  return statistics.summary(util.map(summary.samples, function(value) return factor * value end))
end

return statistics
