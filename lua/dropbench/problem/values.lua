-- The types of parameters: how a value of each is read, from a script or from command-line text.
local failure = require "dropbench.base.failure"
local model = require "dropbench.model"
local util = require "dropbench.base.util"

local values = {}

---@param value any
---@return string
function values.text(value)
  if type(value) == "number" then return util.number_text(value) end
  if model.is_model(value) then return value.name end
  if type(value) == "table" then return table.concat(util.map(value, values.text), ",") end
  return tostring(value)
end

---The pieces of `text` between separators, empty ones included.
---@param text string
---@param separator string one punctuation mark or letter
---@return string[]
function values.split(text, separator)
  local pieces = {}
  for piece in (text .. separator):gmatch("(.-)[" .. separator .. "]") do
    pieces[#pieces + 1] = piece
  end
  return pieces
end

---@param text string
---@return number?
local function decimal(text)
  text = text:gsub("\u{2212}", "-") -- the minus sign of typeset text
  return text:find("^[%d.eE+-]+$") and tonumber(text) or nil
end

---The range of a numeric parameter in words; empty if it has none.
---@param parameter Parameter
---@return string
function values.range_text(parameter)
  if parameter.min and parameter.max then
    if parameter.min == parameter.max then return "equal to " .. values.text(parameter.min) end
    return ("from %s to %s"):format(values.text(parameter.min), values.text(parameter.max))
  end
  local words = { min = "at least", above = "above", max = "at most", below = "below" }
  local parts = {}
  for _, bound in ipairs { "min", "above", "max", "below" } do
    if parameter[bound] then
      parts[#parts + 1] = words[bound] .. " " .. values.text(parameter[bound])
    end
  end
  return table.concat(parts, " and ")
end

---@type table<string, fun(parameter: Parameter, given: any): any>
local readers = {}

function readers.number(parameter, given)
  local number = given
  if type(given) == "string" then
    local top, bottom = given:match("^(.-)/(.*)$")
    top, bottom = decimal(top or given), decimal(bottom or "1")
    number = top and bottom and (bottom == 1 and top or top / bottom)
    if given:find("^[+-]?%d*,%d+$") then
      failure.input("%s must be one number, not '%s': write decimals with a point (%s); only "
        .. "sweep takes several values", parameter.name, given, (given:gsub(",", ".")))
    end
  end
  if not util.is_finite(number) then
    failure.input("%s must be a finite number%s, not '%s'", parameter.name,
      parameter.unit and (" (in %s)"):format(parameter.unit) or "", values.text(given))
  end
  if number < (parameter.min or number) or number <= (parameter.above or -math.huge)
    or number > (parameter.max or number) or number >= (parameter.below or math.huge) then
    failure.input("%s must be %s, not %s", parameter.name, values.range_text(parameter),
      values.text(given))
  end
  return number + 0.0
end

function readers.integer(parameter, given)
  local number = readers.number(parameter, given)
  if math.abs(number) > 2 ^ 53 then
    failure.input("%s is too large: %s", parameter.name, values.text(given))
  end
  return math.tointeger(number)
    or failure.input("%s must be a whole number, not %s", parameter.name, values.text(given))
end

function readers.boolean(parameter, given)
  if given == true or given == "true" then return true end
  if given == false or given == "false" then return false end
  return failure.input("%s must be true or false, not '%s'", parameter.name, values.text(given))
end

function readers.choice(parameter, given)
  if parameter.scripts and model.is_model(given) then
    return readers.choice(parameter, given.base) and given
  end
  if util.index_of(parameter.choices, given) then return given end
  local words = util.map(parameter.choices, values.text) -- a choice may be a number
  return parameter.choices[util.index_of(words, given)
    or failure.unknown(parameter.name, values.text(given), words)]
end

function readers.text(parameter, given)
  if type(given) == "string" then return given end
  return failure.input("%s must be text, not a %s", parameter.name, type(given))
end

-- One count stays an integer; one for each axis is text such as "640x320".
function readers.mesh(parameter, given)
  if type(given) == "string" then given = given:gsub("×", "x"):gsub("X", "x") end
  if type(given) == "string" and given:find("^[%dx]+,[%dx,]+$") then
    failure.input("%s must be one mesh, not '%s': write 640x320 for a count along each axis, or "
      .. "use sweep for several meshes", parameter.name, given)
  end
  local pieces = type(given) == "string" and values.split(given, "x") or { given }
  local counts = util.map(pieces, function(piece)
    local count = type(piece) == "string" and decimal(piece) or piece
    count = type(count) == "number" and math.tointeger(count)
    if not count or count < 1 or #pieces > 3 then
      failure.input("%s must be a positive whole number such as 24, or one for each axis such as "
        .. "640x320, not '%s'", parameter.name, values.text(given))
    end
    return count
  end)
  return #counts == 1 and counts[1] or table.concat(counts, "x")
end

function readers.list(parameter, given)
  if given == "" then return {} end
  local items = type(given) == "string" and values.split_list(parameter, given)
    or failure.check_list(parameter.name, util.as_list(given))
  return util.map(items, function(item) return readers.number(parameter, item) end)
end

---The items of a list as typed. Where a comma may have been meant as a decimal one, says so.
---@param parameter Parameter
---@param text string
---@return string[]
function values.split_list(parameter, text)
  local items = values.split(text, ",")
  local real = parameter.type == "number" or parameter.type == "list"
  if not (real and text:find("^[+-]?%d+,%d+$")) then return items end
  local advice = ("%s=%s is two values; write decimals with a point (%s)"):format(parameter.name,
    text, (text:gsub(",", ".")))
  for _, item in ipairs(items) do
    local read, problem = failure.protect(readers.number, parameter, item)
    if not read then failure.input("%s: %s", problem.message, advice) end
  end
  if items[2]:find("^0%d") then failure.warn("%s", advice) end
  return items
end

values.TYPES = util.sorted_keys(readers)

---The value of a parameter, checked against its type and range.
---@param parameter Parameter
---@param given any a Lua value, or text as typed
---@return any
function values.read(parameter, given)
  return readers[parameter.type](parameter, given)
end

return values
