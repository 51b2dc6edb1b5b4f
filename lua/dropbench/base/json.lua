-- JSON through dkjson, with what results need besides: numbers that read back exactly, keys in a
-- fixed order, and non-finite numbers as the strings "nan", "inf" and "-inf".
local dkjson = require "dkjson"
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"

local json = { null = dkjson.null }

local MAX_DEPTH = 1000

local valid_utf8 = util.valid_utf8 -- JSON must be UTF-8; a path or title need not be

local Verbatim = { __tojson = function(self) return self.text end }

---@param number number
---@return string
local function number_json(number)
  local text = util.number_text(number)
  return util.is_finite(number) and text or '"' .. text .. '"'
end

---@param value any
---@return boolean
local function is_no_number(value) return type(value) ~= "number" end

---A copy of `value` that tells dkjson how to write it.
---@param value any
---@param depth integer? how many tables hold it
---@return any
local function prepared(value, depth)
  if type(value) == "number" then return setmetatable({ text = number_json(value) }, Verbatim) end
  if type(value) == "string" then return valid_utf8(value) end
  if type(value) == "function" or type(value) == "userdata" then return tostring(value) end
  if type(value) ~= "table" or value == json.null then return value end
  local kind = getmetatable(value) or {}
  if kind == Verbatim or kind.__jsonorder then return value end -- prepared before
  depth = (depth or 0) + 1
  if depth > MAX_DEPTH then
    failure.input("a result holds itself, or its tables are nested more than %d deep", MAX_DEPTH)
  end
  local marked = kind.__jsontype == "object"
  if value[1] ~= nil or (next(value) == nil and not marked) then
    if util.any(value, is_no_number) then
      return util.map(value, function(item) return prepared(item, depth) end)
    end
    local text = "[" .. table.concat(util.map(value, number_json), ",") .. "]"
    return setmetatable({ text = text }, Verbatim)
  end
  local copy = {}
  for key, item in pairs(value) do copy[valid_utf8(tostring(key))] = prepared(item, depth) end
  return setmetatable(copy, { __jsontype = "object", __jsonorder = util.sorted_keys(copy) })
end

---Does most of the work of encoding, once, for a part of several documents.
json.prepare = prepared

---Marks a table as an object, so that it is written as {} and not [] when empty.
---@param map table
---@return table map
function json.object(map)
  return setmetatable(map, { __jsontype = "object" })
end

---@param value any
---@return string text without a final newline
function json.encode(value)
  return dkjson.encode(prepared(value), { indent = true })
end

---@param text string
---@return any value nil if the text is not one JSON document
---@return string? problem
function json.decode(text)
  local value, position, problem = dkjson.decode(text)
  if problem then return nil, problem end
  if text:find("%S", position) then return nil, "text follows the JSON document" end
  return value
end

return json
