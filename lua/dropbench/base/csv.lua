-- Tables of values as comma-separated text. A line that starts with # is a comment.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local number = require "dropbench.base.number"
local util = require "dropbench.base.util"

local csv = {}

local MAX_LINES = 100 -- of a row with line breaks in quotes

---@param line string
---@return string[]? fields nil if a quotation is not closed
---@return boolean? whether it starts its field, and so may go on in the next line
local function fields_of(line)
  local fields, position = {}, 1
  while position <= #line + 1 do
    local field, after = line:match("^([^,]*)()", position)
    while select(2, field:gsub('"', "")) % 2 == 1 do -- that comma was inside quotes
      if after > #line then return nil, field:find('^%s*"') ~= nil end
      after = line:match("^[^,]*()", after + 1)
      field = line:sub(position, after - 1)
    end
    field = field:match("^%s*(.*%S)") or ""
    local quoted = field:match('^"(.*)"$')
    fields[#fields + 1] = quoted and (quoted:gsub('""', '"')) or field
    position = after + 1
  end
  return fields
end

---Whether a line is neither empty nor a comment. A spreadsheet's #DIV/0! or #N/A is no comment.
---@param line string
---@return boolean
local function has_data(line)
  if line:find("^#[%u/0]+[!?]") or line:find("^#N/A") then return true end
  return line:find("[^,%s]") ~= nil and not line:find("^%s*#")
end

---@param names string[]
---@param fields string[]
---@param place string file and line
---@return table<string, number|string>
local function row_of(names, fields, place)
  if #fields ~= #names then
    failure.input("%s: %d fields, but the header has %d", place, #fields, #names)
  end
  local row = {}
  for i, field in ipairs(fields) do
    if field ~= "" then
      if row[names[i]] then
        failure.input("%s: two columns are named '%s'; the first row must name each column",
          place, names[i])
      end
      row[names[i]] = tonumber(field) or number.read(field:lower()) or field
    end
  end
  return row
end

---Reads a file whose first row names its columns. Numbers become numbers, empty fields nil.
---@param path string
---@param empty table<string, true>? gets the names of the columns that have an empty field
---@return table<string, number|string>[] rows
function csv.read(path, empty)
  local rows, names, count = {}, nil, 0
  local next_line = (files.read_text(path) .. "\n"):gmatch("([^\n]*)\n")
  for line in next_line do
    count = count + 1
    if has_data(line) then
      local place = ("%s:%d"):format(path, count)
      local fields, goes_on = fields_of(line)
      for _ = 2, MAX_LINES do
        local more = goes_on and next_line()
        if not more then break end
        line, count = line .. "\n" .. more, count + 1
        fields, goes_on = fields_of(line)
      end
      if not utf8.len(line) then failure.input("%s: this is not UTF-8; save it as that", place) end
      if not fields then failure.input("%s: unclosed quotation", place) end
      if names then
        rows[#rows + 1] = row_of(names, fields, place)
        for _, name in ipairs(empty and names or {}) do
          if rows[#rows][name] == nil then empty[name] = true end
        end
      elseif #fields == 1 and fields[1]:find("[;\t]") then
        failure.input("%s: separate columns with commas, not semicolons or tabs", place)
      else
        names = fields
      end
    end
  end
  if #rows == 0 then failure.input("%s has no data", path) end
  return rows
end

---Writes columns of numbers, to full precision, under a row of their names.
---@param path string
---@param names string[] the columns, in order
---@param columns table<string, number[]>
function csv.write_columns(path, names, columns)
  local lines = { table.concat(names, ",") }
  for row = 1, #columns[names[1]] do
    local fields = util.map(names, function(name) return util.number_text(columns[name][row]) end)
    lines[#lines + 1] = table.concat(fields, ",")
  end
  files.write(path, table.concat(lines, "\n") .. "\n")
end

---@param rows table<string, number|string>[]
---@param wanted table<string, any> values by column
---@return table<string, number|string> the first row that has them; an empty one if none has
function csv.row(rows, wanted)
  for _, row in ipairs(rows) do
    local fits = true
    for name, value in pairs(wanted) do fits = fits and row[name] == value end
    if fits then return row end
  end
  return {}
end

return csv
