-- Tables of values as comma-separated text. A line that starts with # is a comment.
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local util = require "dropbench.util"

local csv = {}

---@param line string
---@return string[]? fields nil if a quotation is not closed
local function fields_of(line)
  local fields, position = {}, 1
  while position <= #line + 1 do
    local field, after = line:match("^([^,]*)()", position)
    while select(2, field:gsub('"', "")) % 2 == 1 do -- that comma was inside quotes
      if after > #line then return nil end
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

---Reads a file whose first row names its columns. Numbers become numbers, empty fields nil.
---@param path string
---@return table<string, number|string>[] rows
function csv.read(path)
  local rows, names, number = {}, nil, 0
  for line in (files.read(path):gsub("^\u{FEFF}", "") .. "\n"):gmatch("([^\n]*)\n") do
    number = number + 1
    if line:find("^%s*[^#%s]") then
      local fields = fields_of(line) or failure.input("%s:%d: unclosed quotation", path, number)
      if not names then
        names = fields
      elseif #fields ~= #names then
        failure.input("%s:%d: %d fields, but the header has %d", path, number, #fields, #names)
      else
        local row = {}
        for i, field in ipairs(fields) do
          if field ~= "" then row[names[i]] = tonumber(field) or field end
        end
        rows[#rows + 1] = row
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

return csv
