-- A covering array of strength two: few combinations, in which every two values meet.
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"

local covering = {}

---Each factor as a list of levels, and each level as a table of parameters.
---@param choices any
---@return table[][]
local function factors_of(choices)
  if type(choices) ~= "table" then failure.input("covering needs a table of parameters") end
  local factors, names, owner = {}, {}, {}
  for key in pairs(choices) do
    if type(key) == "string" then
      names[#names + 1] = key
    elseif math.type(key) ~= "integer" or key < 1 or key > 1 and choices[key - 1] == nil then
      failure.input("covering has a hole before its group %s", tostring(key))
    end
  end
  table.sort(names)
  for group = #choices, 1, -1 do table.insert(names, 1, group) end
  for _, key in ipairs(names) do
    local values, levels = util.as_list(choices[key]), {}
    for i, value in pairs(values) do
      levels[i] = type(key) == "string" and { [key] = value } or value
      if type(levels[i]) ~= "table" or i ~= 1 and values[(math.tointeger(i) or 0) - 1] == nil then
        failure.input("covering: %s must be a list without holes; a group's, of tables", key)
      end
      for name in pairs(levels[i]) do
        if (owner[name] or key) ~= key then failure.input("covering sets %s twice", name) end
        owner[name] = key
      end
    end
    if #levels == 0 then failure.input("covering: %s has no values", key) end
    factors[#factors + 1] = levels
  end
  return factors
end

---@param f integer a factor
---@param a integer its level
---@param g integer another factor
---@param b integer its level
---@return string
local function pair(f, a, g, b)
  return f < g and table.concat({ f, a, g, b }, " ") or pair(g, b, f, a)
end

---Fills a row with the levels that make the most new pairs, and records its pairs in `met`.
---@param factors table[][]
---@param row table<integer, integer> the levels so far
---@param met table<string, boolean>
---@param turn integer ties go to each level in turn
---@return table<string, any>
local function complete(factors, row, met, turn)
  local combination = {}
  for f, levels in ipairs(factors) do
    local best, most = row[f], -1
    for k = 1, row[f] and 0 or #levels do
      local a, new = (turn + k) % #levels + 1, 0
      for g, b in pairs(row) do new = new + (met[pair(f, a, g, b)] and 0 or 1) end
      if new > most then best, most = a, new end
    end
    row[f], combination = best, util.merged(combination, levels[best])
    for g = 1, f - 1 do met[pair(f, best, g, row[g])] = true end
  end
  return combination
end

---The same choices always give the same combinations.
---@param choices table a value or a list of values by parameter, and unnamed groups: lists of
---tables of parameters that go together
---@return table<string, any>[]
function covering.of(choices)
  local factors, met, combinations = factors_of(choices), {}, {}
  while #factors < 2 do factors[#factors + 1] = { {} } end
  local place = {}
  for i, levels in ipairs(factors) do place[levels] = i end
  table.sort(factors, function(a, b) return #a > #b or #a == #b and place[a] < place[b] end)
  for g = 2, #factors do
    for f = 1, g - 1 do
      for k = 0, #factors[f] * #factors[g] - 1 do
        local a, b = k // #factors[g] + 1, k % #factors[g] + 1
        if not met[pair(f, a, g, b)] then
          table.insert(combinations, complete(factors, { [f] = a, [g] = b }, met, #combinations))
        end
      end
    end
  end
  return combinations
end

return covering
