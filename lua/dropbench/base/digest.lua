-- Digests that tell whether bytes have changed. They guard against accident, not against forgery.
local digest = {}

local unpack = string.unpack

---The finaliser of SplitMix64, after which each bit depends on all. Lua's integers wrap around.
---@param z integer
---@return integer
function digest.mixed(z)
  z = (z ~ z >> 30) * 0xbf58476d1ce4e5b9
  z = (z ~ z >> 27) * 0x94d049bb133111eb
  return z ~ z >> 31
end

---@param bytes string
---@return string 32 hexadecimal digits
function digest.of(bytes)
  local a, b = #bytes, 0x9e3779b97f4a7c15
  bytes = bytes .. ("\0"):rep(-#bytes % 16)
  for at = 1, #bytes, 16 do
    local x, y = unpack("<i8i8", bytes, at)
    a = (a ~ x) * 0xbf58476d1ce4e5b9
    b = (b ~ y) * 0x94d049bb133111eb
    a = ((a ~ a >> 31) + b) * 0x9e3779b97f4a7c15
    a = a ~ a >> 29
    b = (b ~ b >> 27) + a
  end
  a = digest.mixed(a + digest.mixed(b))
  return ("%016x%016x"):format(a, digest.mixed(a + b))
end

return digest
