-- What rank 0 and the other ranks write to each other: plain data, and word of errors.
local failure = require "dropbench.base.failure"
local packing = require "dropbench.base.packing"
local world = require "dropbench.native.world"

local messages = {}

-- Ranks that fail in the same call do so at nearly the same moment.
local PATIENCE_SECONDS = 10
local INTERNAL_ERROR = 70

---@param rank integer
---@param ... any plain data
function messages.send(rank, ...)
  local bytes, obstacle = packing.pack(table.pack(...))
  if not bytes then failure.input("this cannot be sent to the other ranks: %s", obstacle) end
  world.send(rank, bytes)
end

---@param rank integer
---@return any ... what was sent; nothing for the empty letter, which dismisses a rank
function messages.receive(rank)
  local bytes = world.receive(rank)
  if bytes == "" then return end
  local contents = packing.unpack(bytes)
  return table.unpack(contents, 1, contents.n)
end

---After an error in a call that ranks make together. If all have met one, it is an error like any
---other. If not, the rest are waiting for this rank, and the program must end.
---@param peers integer[] rank 0, or for rank 0 all the others
---@param problem any
function messages.confirm_failure(peers, problem)
  for _, rank in ipairs(peers) do world.send(rank, "failed") end
  for _, rank in ipairs(peers) do
    if world.receive(rank, PATIENCE_SECONDS) ~= "failed" then
      io.stderr:write(("dropbench: rank %d alone has failed: %s\n"):format(world.rank, problem))
      world.abort(INTERNAL_ERROR)
    end
  end
end

return messages
