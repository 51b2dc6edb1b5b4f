-- Numbers as a results document stores them, and as a report prints them.
local util = require "dropbench.base.util"

local number = { is_finite = util.is_finite, exact = util.number_text }

local NON_FINITE = { nan = 0 / 0, inf = math.huge, ["-inf"] = -math.huge }

---The number that a stored value stands for; JSON holds the non-finite ones as strings.
---@param value any
---@return number|nil
function number.read(value)
  return type(value) == "number" and value or NON_FINITE[value]
end

---Prints with a printf format; without one that suits the value, whole numbers in full and
---others to six digits.
---@param value number
---@param format string|nil
---@return string
function number.format(value, format)
  if not number.is_finite(value) then
    return number.exact(value)
  end
  if format then
    local suits, text = pcall(string.format, format, value)
    if suits then
      return text
    end
  end
  local whole = math.abs(value) < 1e15 and math.tointeger(value)
  return whole and ("%d"):format(whole) or ("%.6g"):format(value)
end

---Splits "1.25e-03" into "1.25" and -3; gives nil for any other kind of text.
---@param text string
---@return string|nil mantissa
---@return integer|nil exponent
function number.split(text)
  local mantissa, exponent = text:match("^([-+]?[%d.]+)[eE]([-+]?%d+)$")
  return mantissa, exponent and tonumber(exponent)
end

---@param seconds number
---@return string
function number.duration(seconds)
  if seconds < 0.095 then
    return "< 0.1 s"
  elseif seconds < 59.95 then
    return ("%.1f s"):format(seconds)
  end
  local whole = math.floor(seconds + 0.5)
  if whole < 3600 then
    return ("%d min %d s"):format(whole // 60, whole % 60)
  end
  return ("%d h %d min"):format(whole // 3600, whole % 3600 // 60)
end

---@param from number
---@param to number
---@return string such as "+5.02%"
function number.change(from, to)
  if from == 0 then return to == 0 and "0%" or "from 0" end
  return ("%+.3g%%"):format(100 * (to - from) / math.abs(from))
end

---"1 check", "2 checks".
---@param count integer
---@param noun string
---@param plural string|nil
---@return string
function number.count(count, noun, plural)
  return ("%d %s"):format(count, count == 1 and noun or plural or noun .. "s")
end

return number
