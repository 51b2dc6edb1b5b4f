-- Descriptions of what a stored document must look like, which name the key at fault.
local schema = {}

---A shape looks at a value and returns nothing, or the path to a fault in it and what is wanted.
---@alias Shape fun(value: any): string|nil, string|nil

---@param wanted string
---@param holds fun(value: any): any
---@return Shape
function schema.such_that(wanted, holds)
  return function(value)
    if not holds(value) then return "", wanted end
  end
end

---@param inner Shape
---@return Shape
function schema.optional(inner)
  return function(value)
    if value ~= nil then return inner(value) end
  end
end

---@param ... string
---@return Shape
function schema.one_of(...)
  local allowed = {}
  for _, name in ipairs { ... } do allowed[name] = true end
  return schema.such_that("one of " .. table.concat({ ... }, ", "),
    function(value) return allowed[value] end)
end

---@param item Shape
---@return Shape
function schema.list(item)
  return function(value)
    if type(value) ~= "table" or #value == 0 and next(value) ~= nil then return "", "a list" end
    for i = 1, #value do
      local path, wanted = item(value[i])
      if path then return ("[%d]%s"):format(i, path), wanted end
    end
  end
end

---@param item Shape
---@return Shape of a table whose named fields are all alike
function schema.map(item)
  return function(value)
    if type(value) ~= "table" or #value > 0 then return "", "a table of named fields" end
    for key, field in pairs(value) do
      local path, wanted = item(field)
      if path then return "." .. key .. path, wanted end
    end
  end
end

---Unknown keys are let through, so that a format can grow within a version.
---@param fields table<string, Shape>
---@param whole Shape|nil a rule that ties the fields together
---@return Shape
function schema.record(fields, whole)
  return function(value)
    if type(value) ~= "table" then return "", "a table" end
    for key, field in pairs(fields) do
      local path, wanted = field(value[key])
      if path then return "." .. key .. path, wanted end
    end
    if whole then return whole(value) end
  end
end

schema.string = schema.such_that("text", function(value) return type(value) == "string" end)
schema.count = schema.such_that("a positive whole number", function(value)
  return type(value) == "number" and math.tointeger(value) and value > 0
end)

---@param wanted Shape
---@param value any
---@return string|nil fault names the key at fault
function schema.fault(wanted, value)
  local path, words = wanted(value)
  return path and ("%s must be %s"):format(path:gsub("^%.", ""), words)
end

return schema
