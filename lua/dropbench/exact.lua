-- Exact solutions for case scripts. See docs/exact-solutions.md.
local failure = require "dropbench.failure"
local native = require "dropbench.native.exact"

local exact = {}

---The droplet in equilibrium, at rest or moving, in free space or a periodic box.
---@param droplet table
---@return userdata flow
function exact.droplet(droplet)
  return failure.as_input(native.droplet, droplet)
end

return exact
