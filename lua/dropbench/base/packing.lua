-- Plain Lua data as bytes that read back exactly.
--
-- Packed data are MAGIC, a version byte, the digest of the rest, and one value: a tag, then
--   n t f 0   nothing: nil, true, false, json.null
--   i d s     an int64; a float64; a uint32 length and that many bytes
--   T O A     a table, plain or marked as a JSON object or array: its list, then a uint32 count
--             of its other keys, each followed by its value
-- A list is I, D or L and a uint32 count, then that many int64, float64 or values.
-- Numbers are little-endian.
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local json = require "dropbench.base.json"

local packing = {}

local MAGIC, VERSION = "dbpack", 1
local HEADER = #MAGIC + 1 + 32
local BATCH = 200 -- numbers in one call of string.pack
local MAX_DEPTH = 150
local NUMBER_FORMATS = { I = "i8", D = "d" }
local TABLE_TAGS = { object = "O", array = "A" }
local JSON_TYPES = { O = "object", A = "array" }

local pack, unpack = string.pack, string.unpack

---@class Writer
---@field other fun(writer: Writer, value: any) writes what is not a scalar
---@field seen table<any, any>
---@field [integer] string

---@param writer Writer
---@param value any
local function write(writer, value)
  local kind, bytes = math.type(value) or type(value)
  if kind == "float" then
    bytes = pack("<c1d", "d", value)
  elseif kind == "integer" then
    bytes = pack("<c1i8", "i", value)
  elseif kind == "string" then
    bytes = pack("<c1s4", "s", value)
  elseif kind == "boolean" or kind == "nil" then
    bytes = value and "t" or value == false and "f" or "n"
  elseif rawequal(value, json.null) then
    bytes = "0"
  else
    return writer:other(value)
  end
  writer[#writer + 1] = bytes
end

---@param writer Writer
---@param source table
---@return integer count of the items written
local function write_list(writer, source)
  local count, kind = 0, math.type(rawget(source, 1))
  while rawget(source, count + 1) ~= nil do
    count = count + 1
    if kind and math.type(source[count]) ~= kind then kind = nil end
  end
  local tag = kind == "float" and "D" or kind == "integer" and "I" or "L"
  writer[#writer + 1] = pack("<c1I4", tag, count)
  for first = 1, count, kind and BATCH or 1 do
    if kind then
      local last = math.min(first + BATCH - 1, count)
      writer[#writer + 1] = pack("<" .. NUMBER_FORMATS[tag]:rep(last - first + 1),
        table.unpack(source, first, last))
    else
      write(writer, source[first])
    end
  end
  return count
end

---The bytes of some values, which leave no trace in `writer`.
---@param writer Writer
---@param key any
---@param value any
---@return string
local function written_apart(writer, key, value)
  local apart = { other = writer.other, seen = setmetatable({}, { __index = writer.seen }),
    depth = writer.depth, findings = writer.findings }
  write(apart, key)
  write(apart, value)
  return table.concat(apart)
end

---A table's contents, in an order that depends on them alone.
---@param writer Writer
---@param source table
local function write_contents(writer, source)
  local count, names, others = write_list(writer, source), {}, {}
  for key, value in next, source do
    if type(key) == "string" then
      names[#names + 1] = key
    elseif math.type(key) ~= "integer" or key < 1 or key > count then
      others[#others + 1] = written_apart(writer, key, value)
    end
  end
  table.sort(names)
  table.sort(others)
  writer[#writer + 1] = pack("<I4", #names + #others)
  for _, name in ipairs(names) do
    write(writer, name)
    write(writer, source[name])
  end
  writer[#writer + 1] = table.concat(others)
end

-- For a writer of more than plain data.
packing.write, packing.write_contents = write, write_contents

---@param writer Writer
---@param value any
local function write_plain(writer, value)
  if type(value) ~= "table" then error("it holds a " .. type(value), 0) end
  local meta = getmetatable(value)
  local tag = meta == nil and "T" or type(meta) == "table" and TABLE_TAGS[meta.__jsontype]
  if not tag then error("it holds a table with a metatable", 0) end
  if writer.seen[value] then error("it holds a table that holds itself", 0) end
  if writer.depth == MAX_DEPTH then error("its tables are nested too deeply", 0) end
  writer[#writer + 1], writer.seen[value], writer.depth = tag, true, writer.depth + 1
  write_contents(writer, value)
  writer.seen[value], writer.depth = nil, writer.depth - 1
end

---Equal data give equal bytes. A table that occurs twice comes back as two.
---@param value any
---@return string? bytes
---@return string? reason why the value is not plain data
function packing.pack(value)
  local writer = { other = write_plain, seen = {}, depth = 0 }
  local ok, reason = pcall(write, writer, value)
  if not ok then return nil, reason end
  local body = table.concat(writer)
  return MAGIC .. string.char(VERSION) .. digest.of(body) .. body
end

---Packs any results: what is not plain data is reduced to what JSON would keep of it.
---@param value any
---@return string bytes
function packing.pack_as_json(value)
  return packing.pack(value) or assert(packing.pack((json.decode(json.encode(value)))))
end

---@param bytes string from packing.pack
---@return string the digest that they carry
function packing.digest(bytes) return bytes:sub(#MAGIC + 2, HEADER) end

local CONSTANTS = { t = { true }, f = { false }, n = {}, ["0"] = { json.null } }
local SCALAR_FORMATS = { i = "<i8", d = "<d", s = "<s4" }

---@param bytes string
---@param at integer
---@return any value
---@return integer after
local function read(bytes, at)
  local tag = bytes:sub(at, at)
  if SCALAR_FORMATS[tag] then return unpack(SCALAR_FORMATS[tag], bytes, at + 1) end
  if CONSTANTS[tag] then return CONSTANTS[tag][1], at + 1 end
  assert(tag == "T" or JSON_TYPES[tag])
  local result, kind, count = {}
  kind, count, at = unpack("<c1I4", bytes, at + 1)
  for first = 1, count, kind == "L" and 1 or BATCH do
    if kind == "L" then
      result[first], at = read(bytes, at)
    else
      local size = math.min(BATCH, count - first + 1)
      local numbers = { unpack("<" .. NUMBER_FORMATS[kind]:rep(size), bytes, at) }
      table.move(numbers, 1, size, first, result)
      at = numbers[size + 1]
    end
  end
  count, at = unpack("<I4", bytes, at)
  for _ = 1, count do
    local key
    key, at = read(bytes, at)
    result[key], at = read(bytes, at)
  end
  return setmetatable(result, JSON_TYPES[tag] and { __jsontype = JSON_TYPES[tag] }), at
end

---@param bytes string from packing.pack; anything else is an input error
---@return any value
function packing.unpack(bytes)
  if type(bytes) == "string" and #bytes > HEADER and bytes:sub(1, #MAGIC) == MAGIC then
    failure.check_version("packed data", bytes:byte(#MAGIC + 1), VERSION)
    if digest.of(bytes:sub(HEADER + 1)) == packing.digest(bytes) then
      local ok, value, after = pcall(read, bytes, HEADER + 1)
      if ok and after == #bytes + 1 then return value end
    end
  end
  return failure.input("the packed data are damaged")
end

return packing
