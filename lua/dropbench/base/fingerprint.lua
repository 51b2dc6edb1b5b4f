-- Fingerprints of any Lua value, functions included: they tell whether a script has changed.
local aliases = require "dropbench.base.aliases"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local packing = require "dropbench.base.packing"

local fingerprint = {}

local write, write_contents = packing.write, packing.write_contents

local STANDARD = {}
for name in ("coroutine debug io lfs math os package string table utf8"):gmatch "%w+" do
  STANDARD[name] = require(name)
end

local declared = setmetatable({}, { __mode = "k" }) -- fingerprints by userdata

---Lua's modules and functions, our modules and our native functions, by name: a script does not
---change them.
---@return table<any, string>
local function landmarks()
  local names = {}
  local function name(value, text)
    if not names[value] or text < names[value] then names[value] = text end
  end
  local function name_with_functions(module, text)
    name(module, text)
    for key, item in pairs(module) do
      if type(item) == "function" then name(item, text .. "." .. key) end
    end
  end
  for key, module in pairs(STANDARD) do name_with_functions(module, key) end
  for key, item in pairs(_G) do
    if type(item) == "function" and not failure.is_script(debug.getinfo(item, "S")) then
      name(item, tostring(key))
    end
  end
  for key, module in pairs(package.loaded) do
    if type(module) == "table" and (key .. "."):find("^dropbench%.") and not aliases[key] then
      (key:find("^dropbench%.native%.") and name_with_functions or name)(module, key)
    end
  end
  return names
end

---@param writer Writer
---@param value any
local function write_any(writer, value)
  local known = writer.seen[value]
  writer[#writer + 1] = type(value)
  if known then return write(writer, known) end
  writer.depth = writer.depth + 1
  writer.seen[value] = writer.depth
  if type(value) == "table" then
    local meta = debug.getmetatable(value) or {}
    if rawget(meta, "__fingerprint") then return write(writer, meta.__fingerprint(value)) end
    if not rawget(meta, "__mode") then write_contents(writer, value) end
    write(writer, debug.getmetatable(value))
  elseif type(value) == "function" and debug.getinfo(value, "S").what ~= "C" then
    write(writer, string.dump(value, true))
    for i = 1, debug.getinfo(value, "u").nups do
      write(writer, (select(2, debug.getupvalue(value, i))))
    end
  elseif declared[value] then
    write(writer, declared[value])
  else
    writer.findings.opaque = true
    if io.type(value) == "file" then write(writer, (value:seek())) end
  end
end

---A text that changes when the value does, or anything that it can reach: a function's code and
---upvalues, a file's position. It is the same in every process. A weak table counts as a cache, and
---is left out; a table whose metatable has `__fingerprint(table)` counts as what that returns.
---@param value any
---@return string fingerprint
---@return boolean opaque whether it met something that cannot be looked into, such as userdata
function fingerprint.of(value)
  local writer = { other = write_any, seen = landmarks(), depth = 0, findings = { opaque = false } }
  write(writer, value)
  return digest.of(table.concat(writer)), writer.findings.opaque
end

---Lets userdata that never changes count as what it was made from.
---@param object userdata
---@param origin any
function fingerprint.declare(object, origin) declared[object] = fingerprint.of(origin) end

return fingerprint
