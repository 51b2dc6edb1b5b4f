-- The range and ticks of an axis. gnuplot's own choice leaves a log axis from 6 to 9 cells without
-- a tick, and labels every tick of 1e5 ± 1e-3 Pa alike.
local escape = require "dropbench.report.escape"
local number = require "dropbench.base.number"

local axis = {}

---@class Axis
---@field label string
---@field log boolean|nil
---@field from number
---@field to number
---@field ticks { at: number, label: string|nil }[] minor ticks have no label
---@field longest integer characters in the longest tick label

local HUGE, TINY = 1e300, 1e-300 -- beyond these, gnuplot's arithmetic on a range overflows
local ROUND_OFF = 1e-14 -- a smaller relative spread of values is drawn as a constant
local SLACK = 1e-9 -- keeps a tick that rounding puts just outside the range
local REACH = 0.02 -- of the range
local MOST_DIGITS = 7 -- of a tick label; past that, the common part moves to the axis label

---Whether a value has a place on an axis.
---@param value number
---@param log boolean|nil
---@return boolean
function axis.can_show(value, log)
  return value < HUGE and value > (log and TINY or -HUGE)
end

---@param value number
---@return integer
local function decade(value)
  return math.floor(math.log(value, 10) + SLACK)
end

---In gnuplot's enhanced text.
---@param mantissa string
---@param exponent integer
---@return string
local function scientific(mantissa, exponent)
  return ("%s10^{%d}"):format(mantissa == "1" and "" or mantissa .. "×", exponent)
end

---Ticks at multiples of 1, 2 or 5 times a power of ten, about `wanted` of them at most.
---@param low number
---@param high number
---@param wanted number
---@return table[] ticks
---@return number offset to be added to the labels
local function linear_ticks(low, high, wanted)
  local power, step = decade((high - low) / wanted), nil
  for _, factor in ipairs { 1, 2, 5, 10 } do
    step = factor * 10.0 ^ power
    if (high - low) / step <= wanted + SLACK then
      break
    end
  end
  power = decade(step)
  local offset = 0
  if decade(math.max(-low, high)) - power >= MOST_DIGITS then
    local unit = 10.0 ^ (power + 3)
    offset = tonumber(("%.15g"):format(((low + high) / 2 / unit + 0.5) // 1 * unit))
  end
  local first, last = math.ceil((low - offset) / step - SLACK), (high - offset) / step + SLACK
  local largest = decade(math.max(-first, math.floor(last), 1) * step)
  local exponent = (largest >= 6 or largest < -3) and largest or 0
  local format = ("%%.%df"):format(math.max(0, exponent - power))
  local ticks = {}
  for k = first, math.floor(last) do
    local digits = format:format(k * step / 10.0 ^ exponent)
    local label = exponent == 0 and digits or ("%s×10^{%d}"):format(digits, exponent)
    ticks[#ticks + 1] = { at = offset + k * step, label = k == 0 and "0" or label }
  end
  return ticks, offset
end

---Ticks at powers of ten, labelled at 2 and 5 as well where there are few decades.
---@param low number
---@param high number
---@param wanted number
---@return table[]
local function log_ticks(low, high, wanted)
  local decades = math.log(high, 10) - math.log(low, 10)
  local stride = math.max(1, math.ceil(decades / (wanted + 2)))
  local plain = low >= 1e-3 and high <= 1e5 and decades < 3.5
  local ticks = {}
  for power = decade(low), decade(high) do
    for digit = 1, stride == 1 and 9 or 1 do
      local at = digit * 10.0 ^ power
      if at >= low * (1 - SLACK) and at <= high * (1 + SLACK) then
        local major = digit == 1 and power % stride == 0
          or decades < 2.2 and (digit == 2 or digit == 5)
        local label = plain and ("%g"):format(at) or scientific(tostring(digit), power)
        ticks[#ticks + 1] = { at = at, label = major and label or nil }
      end
    end
  end
  return ticks
end

---Ticks at the data themselves, if these are a few whole numbers well apart, as mesh sizes are.
---@param values number[]
---@param low number
---@param high number
---@param scale fun(value: number): number
---@return table[]|nil
local function data_ticks(values, low, high, scale)
  local seen, ticks = {}, {}
  for _, value in ipairs(values) do
    if value >= low and value <= high and not seen[value] then
      if value % 1 ~= 0 or math.abs(value) >= 1e5 or #ticks == 10 then
        return nil
      end
      seen[value], ticks[#ticks + 1] = true, { at = value, label = number.format(value) }
    end
  end
  table.sort(ticks, function(a, b) return a.at < b.at end)
  for i = 2, #ticks do
    if scale(ticks[i].at) - scale(ticks[i - 1].at) < 0.07 * (scale(high) - scale(low)) then
      return nil
    end
  end
  return #ticks >= 2 and ticks or nil
end

---@param low number
---@param high number
---@param log boolean|nil
---@param margin number a share of the range, added at both ends
---@return number low
---@return number high
local function widened(low, high, log, margin)
  local size = math.max(-low, high)
  if high - low <= math.max(ROUND_OFF * size, TINY) then
    local half = size > TINY and 0.1 * size or 1
    return low - half, high + half
  elseif log then
    local factor = 10 ^ (margin * (math.log(high, 10) - math.log(low, 10)))
    return math.max(low / factor, TINY), math.min(high * factor, HUGE)
  end
  return low - margin * (high - low), high + margin * (high - low)
end

-- A smaller unit serves where all values are below its limit.
local PREFIXES = { { "n", 1e-9, limit = 5e-7 }, { "µ", 1e-6, limit = 5e-4 },
  { "m", 1e-3, limit = 0.1 } }

---Turns a label in metres or seconds, such as "t (s)", into one such as "t (µs)" that suits `size`.
---@param label string
---@param size number
---@return string label
---@return number unit in the old one
local function in_handy_unit(label, size)
  local name, unit = label:match("^(.* )%(([ms])%)$")
  for _, prefix in ipairs(name and PREFIXES or {}) do
    if size < prefix.limit then
      return ("%s(%s%s)"):format(name, prefix[1], unit), prefix[2]
    end
  end
  return label, 1
end

---Extends a range to the ticks that it just misses, as a volume fraction misses 0 and 1, and
---samples at midpoints miss the ends of the domain.
---@param low number
---@param high number
---@param wanted number
---@return number low
---@return number high
local function reaching_ticks(low, high, wanted)
  local near = REACH * (high - low)
  local ticks = linear_ticks(low - near, high + near, wanted)
  return math.min(low, ticks[1] and ticks[1].at or low),
    math.max(high, ticks[1] and ticks[#ticks].at or high)
end

---@param spec { label: string|nil, log: boolean|nil, range: number[]|nil, marks: table[]|nil }
---@param values number[] at least one, all of which the axis can show
---@param options { ticks: number, margin: number?, at_data: boolean?, reach: boolean?,
---  own_unit: boolean? } with `own_unit`, metres and seconds stay as they are
---@return Axis
function axis.new(spec, values, options)
  local low, high = math.huge, -math.huge
  for _, value in ipairs(values) do
    low, high = math.min(low, value + 0.0), math.max(high, value + 0.0)
  end
  low, high = widened(low, high, spec.log, options.margin or 0)
  if options.reach and not spec.log then
    low, high = reaching_ticks(low, high, options.ticks)
  end
  local reversed = spec.range and spec.range[1] > spec.range[2]
  if spec.range then
    -- An end that the axis cannot show, such as 0 on a log axis, follows the data.
    local a, b = spec.range[reversed and 2 or 1], spec.range[reversed and 1 or 2]
    a, b = axis.can_show(a, spec.log) and a or low, axis.can_show(b, spec.log) and b or high
    low, high = widened(math.min(a, b), math.max(a, b), spec.log, 0)
  end
  local scale = spec.log and math.log or function(value) return value end
  local ticks, offset = options.at_data and data_ticks(values, low, high, scale), 0
  local label, longest = spec.label or "", 1
  if spec.marks then -- named places, such as commits; a tick's label is gnuplot's markup
    ticks = {}
    for i, mark in ipairs(spec.marks) do
      ticks[i] = { at = mark.at, label = mark.label:gsub("[^%w :.]", "?") }
    end
  end
  if not ticks and spec.log and high / low > 8 then
    ticks = log_ticks(low, high, options.ticks)
  elseif not ticks then
    local unit = 1
    if not options.own_unit then label, unit = in_handy_unit(label, math.max(-low, high)) end
    ticks, offset = linear_ticks(low / unit, high / unit, options.ticks)
    for _, tick in ipairs(ticks) do
      tick.at = tick.at * unit
    end
  end
  if offset ~= 0 then
    label = ("%s %s %s"):format(label, offset > 0 and "−" or "+", number.exact(math.abs(offset)))
  end
  for _, tick in ipairs(ticks) do
    tick.label = tick.label and tick.label:gsub("%-", "−")
    longest = math.max(longest, escape.width(((tick.label or ""):gsub("[{}^]", ""))))
  end
  return { label = label, log = spec.log, ticks = ticks, longest = longest,
    from = reversed and high or low, to = reversed and low or high }
end

---The gnuplot commands that set the range and ticks.
---@param name "x"|"y"|"cb"
---@param of Axis
---@return string
function axis.commands(name, of)
  local ticks = {}
  for i, tick in ipairs(of.ticks) do
    local at = ("%.16g"):format(tick.at)
    ticks[i] = tick.label and ('"%s" %s'):format(tick.label, at) or ('"" %s 1'):format(at)
  end
  return ("%sset %srange [%s:%s]\nset %stics (%s)"):format(
    of.log and "set logscale " .. name .. "\n" or "", name, number.exact(of.from),
    number.exact(of.to), name, table.concat(ticks, ", "))
end

return axis
