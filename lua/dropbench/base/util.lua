-- Small helpers for tables and numbers.
local util = {}

---@param value any
---@return boolean
function util.is_finite(value)
  return type(value) == "number" and value > -math.huge and value < math.huge
end

---The shortest decimal text that reads back as the same number; "nan", "inf" or "-inf" otherwise.
---@param number number
---@return string
function util.number_text(number)
  if number ~= number then return "nan" end
  if math.type(number) == "integer" then return tostring(number) end
  for digits = 15, 16 do
    local text = ("%." .. digits .. "g"):format(number)
    if tonumber(text) == number then return text end
  end
  return ("%.17g"):format(number)
end

---@param bytes number
---@return string such as "1.5 GB"
function util.size_text(bytes)
  local units, unit = { "MB", "GB", "TB", "PB", "EB" }, 1
  while bytes >= 1000 ^ (unit + 2) and unit < #units do unit = unit + 1 end
  return ("%.1f %s"):format(bytes / 1000 ^ (unit + 1), units[unit])
end

---@param map table<string, any>
---@return string[]
function util.sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

---A new table with the fields of all arguments; later ones win.
---@param ... table?
---@return table
function util.merged(...)
  local result = {}
  for i = 1, select("#", ...) do
    for key, value in pairs(select(i, ...) or {}) do result[key] = value end
  end
  return result
end

---@param key string
---@param values any[]
---@return table[] for each value, the table { [key] = value }
function util.each(key, values)
  return util.map(values, function(value) return { [key] = value } end)
end

---Every way to take one table from each list, merged. The last list varies fastest.
---@param list table[]?
---@param ... table[]
---@return table[]
function util.crossed(list, ...)
  if not list then return { {} } end
  local all, others = {}, util.crossed(...)
  for _, first in ipairs(list) do
    for _, rest in ipairs(others) do all[#all + 1] = util.merged(first, rest) end
  end
  return all
end

---@param list any[]
---@param transform fun(item: any): any
---@return any[]
function util.map(list, transform)
  local result = {}
  for i, item in ipairs(list) do result[i] = transform(item) end
  return result
end

---@param list any[]
---@param keep fun(item: any): any
---@return any[]
function util.filter(list, keep)
  local result = {}
  for _, item in ipairs(list) do
    if keep(item) then result[#result + 1] = item end
  end
  return result
end

---@param list any[]
---@param test fun(item: any): any
---@return boolean
function util.any(list, test)
  for _, item in ipairs(list) do
    if test(item) then return true end
  end
  return false
end

---The greatest index of a list. With a hole, `#` may be any index before one, and ipairs stops.
---@param list table
---@return integer
function util.length(list)
  local last = 0
  for key in pairs(list) do
    if math.type(key) == "integer" and key > last then last = key end
  end
  return last
end

---@param list table
---@return integer? the first index that has no item, if a later one has
function util.hole(list)
  for i = 1, util.length(list) do
    if list[i] == nil then return i end
  end
  return nil
end

---@param list number[]
---@param pick fun(a: number, b: number): number
---@return number
local function extreme(list, pick)
  local found = not util.hole(list) and list[1] or 0 / 0
  for _, number in ipairs(list) do
    if number ~= number or found ~= found then return 0 / 0 end
    found = pick(found, number)
  end
  return found
end

---Unlike math.max, NaN if any item is NaN or missing, or if there are none.
---@param list number[]
---@return number
function util.max(list) return extreme(list, math.max) end

---As util.max.
---@param list number[]
---@return number
function util.min(list) return extreme(list, math.min) end

---@param list number[]
---@return number NaN if there are none, or one is missing
function util.mean(list)
  if util.hole(list) then return 0 / 0 end
  local sum = 0
  for _, number in ipairs(list) do sum = sum + number end
  return sum / #list
end

---@param list any[]
---@param wanted any
---@return integer?
function util.index_of(list, wanted)
  for i, item in ipairs(list) do
    if item == wanted then return i end
  end
  return nil
end

---Adds the items of `more` to the end of `list`.
---@param list any[]
---@param more any[]
---@return any[] list
function util.extend(list, more)
  return table.move(more, 1, #more, #list + 1, list)
end

---A list as it is; anything else, a table of named fields too, as a list of one.
---@param value any
---@return any[]
function util.as_list(value)
  if type(value) == "table" and (util.length(value) > 0 or not next(value)) then return value end
  return { value }
end

---A function that makes names distinct: the second "a" that it is given becomes "a #2".
---@return fun(name: string): string
function util.numbering()
  local seen = {}
  return function(name)
    seen[name] = (seen[name] or 0) + 1
    return seen[name] == 1 and name or ("%s #%d"):format(name, seen[name])
  end
end

---Users' text on one line, for TAP and terminals.
---@param text string
---@return string
function util.one_line(text)
  return (text:gsub("%s*[\0-\31\127]+%s*", " "))
end

---Text without the line breaks and indentation of the script that holds it.
---@param text string
---@return string
function util.paragraph(text)
  return (text:gsub("%s+", " "):gsub("^ ", ""):gsub(" $", ""))
end

---@param text string
---@return string with U+FFFD in place of each byte that is not UTF-8
function util.valid_utf8(text)
  if utf8.len(text) then return text end
  local parts, start = {}, 1
  while true do
    local valid, bad = utf8.len(text, start)
    parts[#parts + 1] = text:sub(start, valid and -1 or bad - 1)
    if valid then return table.concat(parts, "\u{FFFD}") end
    start = bad + 1
  end
end

---@param text string left as it is unless it is UTF-8
---@param most integer characters, with the "…" that ends a longer text
---@return string
function util.shortened(text, most)
  if (utf8.len(text) or 0) <= most then return text end
  return text:sub(1, utf8.offset(text, most) - 1) .. "…"
end

---@param list any[]
---@param test fun(item: any): any
---@return any? the first item that passes
function util.find(list, test)
  for _, item in ipairs(list) do
    if test(item) then return item end
  end
  return nil
end

---@param list any[]
---@param key_of fun(item: any): any not nil
---@return { key: any, [integer]: any }[] the items with each key, in the order of the list
function util.grouped(list, key_of)
  local groups, by_key = {}, {}
  for _, item in ipairs(list) do
    local key = key_of(item)
    if not by_key[key] then
      by_key[key] = { key = key }
      groups[#groups + 1] = by_key[key]
    end
    table.insert(by_key[key], item)
  end
  return groups
end

return util
