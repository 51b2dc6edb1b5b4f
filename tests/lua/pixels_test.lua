local pixels = require "dropbench.studies.pixels"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local function row(values) return { nx = #values, ny = 1, time = 2, values = values } end

tap.test("a picture comes back as its nearest levels", function()
  for _, levels in ipairs {
    { 0 }, { 0, 0, 1 }, { 5, 5, 4, 4, 4, -28, 4, 36, 36 }, { -123456789, 987654321, 0, 0 },
  } do
    local off = util.map(levels, function(level) return 0.25 * level - 0.1 end)
    tap.equal(pixels.unpack(pixels.pack(row(off), 0.25)),
      row(util.map(levels, function(level) return 0.25 * level end)))
  end
end)

tap.test("the text is as documented, so that stored pictures stay readable", function()
  local values = { 1, 1, 0, 40 }
  for k = 5, 104 do values[k] = 40 end
  local packed = pixels.pack(row(values), 1)
  tap.equal(packed.text, "312#h0#A")
  tap.equal(pixels.unpack(packed).values, values)
end)

tap.test("a damaged picture, or one of a later version, is refused", function()
  local packed = pixels.pack(row { 1, 2, 3 }, 1)
  for _, change in ipairs {
    { text = "33" }, { text = "3333" }, { text = "3 3" }, { text = "0????????z" }, { version = 2 },
  } do
    tap.ok(not pcall(pixels.unpack, util.merged(packed, change)), change.text)
  end
end)

tap.done()
