-- Large pictures as short text, about a character for each pixel that differs from the one before.
--
-- The text is a list of whole numbers. 0 and then n stands for n pixels that repeat the last one.
-- Any other k is one pixel, that differs from the last by 0, −1, 1, −2, … levels for k = 1, 2,
-- 3, 4, …. The level before the first is 0. A number ends with a digit in base 64, and the
-- digits before that are in base 16.
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"

local pixels = {}

local VERSION = 1
local LAST, LEADING = 64, 16
local DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+-!#$%&()*,.:;<=>?"
local CHARACTER, DIGIT = {}, {}
for i = 1, #DIGITS do CHARACTER[i - 1], DIGIT[DIGITS:byte(i)] = DIGITS:sub(i, i), i - 1 end

---@class Packed a Field without its values
---@field version integer
---@field step number between two levels
---@field text string

---@param field Field whose values are finite
---@param step number to whose multiples they are rounded
---@return Packed
function pixels.pack(field, step)
  local parts, last, repeats = {}, 0, 0
  local function put(number)
    local text, rest = CHARACTER[number % LAST], number // LAST
    while rest > 0 do text, rest = CHARACTER[LAST + rest % LEADING] .. text, rest // LEADING end
    parts[#parts + 1] = text
  end
  local function end_repeats()
    if repeats > 1 then put(0) end
    if repeats > 0 then put(repeats) end
    repeats = 0
  end
  for _, value in ipairs(field.values) do
    local change = math.floor(value / step + 0.5) - last
    if change == 0 then
      repeats = repeats + 1
    else
      end_repeats()
      put(change > 0 and 2 * change + 1 or -2 * change)
      last = last + change
    end
  end
  end_repeats()
  local packed = util.merged(field, { version = VERSION, step = step, text = table.concat(parts) })
  packed.values = nil
  return packed
end

---@param packed Packed
---@return Field
function pixels.unpack(packed)
  failure.check_version("a packed picture", packed.version, VERSION)
  local values, count, level, number, repeating = {}, 0, 0, 0, false
  local text, size = packed.text, packed.nx * packed.ny
  for i = 1, #text do
    local digit = DIGIT[text:byte(i)] or failure.input("a packed picture is damaged")
    if digit >= LAST then
      number = number * LEADING + digit - LAST
    else
      number = number * LAST + digit
      local run = repeating and number or math.min(number, 1)
      if run < 0 or run > size - count then failure.input("a packed picture is too long") end
      if not repeating then level = level + (number % 2 == 1 and number // 2 or -(number // 2)) end
      for k = count + 1, count + run do values[k] = level * packed.step end
      count, repeating, number = count + run, not repeating and number == 0, 0
    end
  end
  if count < size then failure.input("a packed picture is too short") end
  local field = util.merged(packed, { values = values })
  field.version, field.step, field.text = nil, nil, nil
  return field
end

return pixels
