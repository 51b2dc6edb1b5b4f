local digest = require "dropbench.base.digest"
local fingerprint = require "dropbench.base.fingerprint"
local json = require "dropbench.base.json"
local packing = require "dropbench.base.packing"
local tap = require "support.tap"

local function again(value) return packing.unpack(assert(packing.pack(value))) end

tap.test("plain data read back exactly", function()
  local long, whole = {}, {}
  for i = 1, 1001 do long[i], whole[i] = 1 / i, i << 40 end
  local value = { long, whole, { 1, 2.0, "\0\xff", false }, nil, 5, [0.5] = true, [true] = {},
    name = { [-1] = math.mininteger, tiny = 5e-324, huge = -math.huge } }
  tap.equal(again(value), value)
  local mixed = again(value)[3]
  tap.equal({ math.type(mixed[1]), math.type(mixed[2]) }, { "integer", "float" })
  tap.ok(again(0 / 0) ~= again(0 / 0))
  tap.equal({ 1 / again(-0.0), again(nil) }, { -math.huge })
  tap.equal(json.encode(again { json.object {}, {}, json.null }), json.encode { json.object {}, {},
    json.null })
end)

tap.test("the bytes do not depend on the order of insertion", function()
  local up, down = {}, {}
  for i = 1, 50 do
    up["k" .. i], up[i * 3], down["k" .. 51 - i], down[(51 - i) * 3] = i, i, 51 - i, 51 - i
  end
  tap.equal(packing.pack(up), packing.pack(down))
end)

tap.test("what is not plain data is declined, with the reason", function()
  local loop, shared = {}, {}
  loop[1] = loop
  for pattern, value in pairs { ["function"] = { print }, userdata = { [io.stdout] = 1 },
    itself = loop, metatable = setmetatable({}, {}) } do
    tap.matches(select(2, packing.pack(value)), pattern)
  end
  tap.ok(packing.pack { shared, shared })
end)

tap.test("every altered or truncated byte is noticed, and a later version refused", function()
  local bytes = packing.pack { 1.5, name = "text" }
  for i = 1, #bytes do
    local altered = bytes:sub(1, i - 1) .. string.char(bytes:byte(i) ~ 4) .. bytes:sub(i + 1)
    tap.fails(function() packing.unpack(altered) end, i == 7 and "newer dropbench" or "damaged")
    tap.fails(function() packing.unpack(bytes:sub(1, i - 1)) end, "damaged")
  end
end)

tap.test("a digest sees each sign, and each pair of signs, in a list of numbers", function()
  local seen = {}
  for signs = 0, 1023 do
    local bytes = ""
    for i = 0, 9 do bytes = bytes .. string.pack("<d", signs >> i & 1 == 1 and -1 or 1) end
    tap.ok(not seen[digest.of(bytes)])
    seen[digest.of(bytes)] = true
  end
  tap.ok(digest.of "" ~= digest.of "\0")
end)

tap.test("a fingerprint follows code and upvalues, but not a weak cache", function()
  local function counter(step)
    local log, cache = {}, setmetatable({}, { __mode = "k" })
    log.self = log
    return function(keep) (keep and log or cache)[#log + 1] = math.abs(step) end
  end
  local count = counter(1)
  local before, opaque = fingerprint.of(count)
  tap.equal({ fingerprint.of(counter(1)), opaque }, { before, false })
  tap.ok(fingerprint.of(counter(2)) ~= before)
  count(false)
  tap.equal(fingerprint.of(count), before)
  count(true)
  tap.ok(fingerprint.of(count) ~= before)
  tap.ok(fingerprint.of(function() return 1 end) ~= fingerprint.of(function() end))
  tap.ok(fingerprint.of(math.sin) ~= fingerprint.of(math.cos))
end)

tap.test("a fingerprint sees writing to a file, and says that it cannot see all", function()
  local file <close> = io.tmpfile()
  local before, opaque = fingerprint.of { file }
  file:write "x"
  tap.ok(opaque and fingerprint.of { file } ~= before)
end)

tap.done()
