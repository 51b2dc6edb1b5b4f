-- Seeded random numbers, the same on every machine, that leave Lua's own generator alone.
local digest = require "dropbench.base.digest"

local random = {}

---@class Random
---@field package state integer
local Random = {}
Random.__index = Random

---@param seed integer
---@return Random
function random.new(seed) return setmetatable({ state = seed }, Random) end

---Steele, Lea and Flood's SplitMix64. Lua's integers wrap around, as it needs.
---@return integer 64 random bits
function Random:bits()
  self.state = self.state + 0x9e3779b97f4a7c15
  return digest.mixed(self.state)
end

---@param low number
---@param high number
---@return number uniform in [low, high)
function Random:between(low, high) return low + (self:bits() >> 11) * 2 ^ -53 * (high - low) end

---@return number of mean 0 and variance 1, by Box and Muller's method
function Random:normal()
  return math.sqrt(-2 * math.log(self:between(1, 0))) * math.cos(self:between(0, 2 * math.pi))
end

return random
