-- Which column of a user's file is which: as its heading says, or as the user does.
local failure = require "dropbench.base.failure"
local headings = require "dropbench.case.headings"
local util = require "dropbench.base.util"
local variables = require "dropbench.base.variables"

local columns = {
  VARIABLES = util.extend(variables.both_forms(variables.PRIMITIVE, variables.CONSERVED),
    { "rho" }),
  GEOMETRY = { "x", "y", "z", "dx", "dy", "dz", "volume" },
  SERIES = { "time", "kinetic_energy" },
}

local ROLES = util.extend(util.extend(util.merged(columns.VARIABLES), columns.GEOMETRY),
  columns.SERIES)

---A user's text in a message.
---@param name string
---@return string
local function shown(name) return "'" .. name:sub(1, 40):gsub("[^ -~]", "?") .. "'" end

---@param name string in any letter case and punctuation
---@return string?
local function role_named(name)
  return util.find(ROLES, function(role) return headings.plain(role) == headings.plain(name) end)
end

---Reads the values of --column.
---@param words string[] each OURS=THEIRS, or several between commas
---@return table<string, string> by our name; empty for a column to leave out
function columns.mapping(words)
  local mapping = {}
  for _, word in ipairs(words) do
    for pair in (word:gsub(",([^,=]*=)", "\n%1")):gmatch("[^\n]+") do
      local ours, theirs = pair:match("^([^=]*)=(.*)$")
      if not ours then failure.input("--column needs OURS=THEIRS, not '%s'", pair) end
      if not role_named(ours) and role_named(theirs) then ours, theirs = theirs, ours end
      local role = role_named(ours) or failure.unknown("column", ours, ROLES)
      if mapping[role] then failure.input("--column names %s twice", role) end
      mapping[role] = theirs
    end
  end
  return mapping
end

---@param heads Heading[]
---@param wanted string
---@return integer[] the columns that have this name, or else are written most like it
local function named(heads, wanted)
  for _, same in ipairs {
    function(heading) return heading.text == wanted or heading.bare == wanted end,
    function(heading) return heading.key == headings.read(wanted).key end,
  } do
    local found = {}
    for i, heading in ipairs(heads) do found[#found + 1] = same(heading) and i or nil end
    if #found > 0 then return found end
  end
  return {}
end

---@class Wanted
---@field roles string[]
---@field mapping table<string, string>
---@field dim integer
---@field series boolean?

---@param names string[]
---@param wanted Wanted
---@return table<string, integer[]> candidates by role, all equally likely
---@return Heading[]
local function match(names, wanted)
  local heads, found, taken = util.map(names, headings.read), {}, {}
  local context = { dim = wanted.dim, series = wanted.series, from_zero = {} }
  for _, heading in ipairs(heads) do
    if heading.index == 0 then context.from_zero[heading.stem] = true end
  end
  for _, role in ipairs(wanted.roles) do
    local theirs = wanted.mapping[role]
    if theirs and theirs ~= "" then
      found[role] = theirs:find("^[1-9]%d?%d?%d?$") and { tonumber(theirs) }
        or named(heads, theirs)
      for _, i in ipairs(found[role]) do taken[i] = true end
    end
  end
  for _, role in ipairs(wanted.roles) do
    local best = 0
    for i, heading in ipairs(wanted.mapping[role] and {} or heads) do
      local sureness = not taken[i] and headings.affinity(heading, role, context) or 0
      if sureness > best then best, found[role] = sureness, {} end
      if sureness == best and best > 0 then table.insert(found[role], i) end
    end
  end
  return found, heads
end

---The line that names most of the wanted columns; of equals, the one nearest the data.
---@param headers table[]
---@param wanted Wanted
---@return integer? index
local function best_header(headers, wanted)
  local best, most = nil, 0
  for i = #headers, 1, -1 do
    local count = 0
    if headers[i].fits or i > #headers - 3 then
      for _, candidates in pairs((match(headers[i], wanted))) do
        count = count + math.min(#candidates, 1)
      end
    end
    -- A title may hold a name or two by chance.
    count = headers[i].fits and count + 0.5 or count >= 2 and count - 1 or 0
    if count > most then best, most = i, count end
  end
  return best
end

---@param names string[]
---@return string such as "'x', 'y', 'f'"
function columns.listed(names)
  local first = util.map(table.move(names, 1, 30, 1, {}), shown)
  return table.concat(first, ", ") .. (#names > 30 and ", …" or "")
end

---@param place string
---@param name string
---@param unit string?
local function check_unit(place, name, unit)
  if headings.is_si(unit) then return end
  failure.input("%s: the column %s is in %s, but values must be in SI units", place, shown(name),
    shown(unit))
end

---@class Choice
---@field sources table<string, integer> the column of each role
---@field header integer?
---@field place string of the header
---@field names string[]
---@field ignored string[]

---@param path string
---@param description table from the file's describe()
---@param wanted Wanted
---@return Choice
function columns.choose(path, description, wanted)
  local index = best_header(description.headers, wanted)
  local names = description.headers[index] or {}
  local line = names.line or description.first_line
  local choice = {
    sources = {}, header = index, names = names, place = line and path .. ":" .. line or path,
  }
  if index and not names.fits then
    failure.input("%s: the header has %d names, but line %d has %d fields%s", choice.place, #names,
      description.first_line, description.columns, description.separator == ","
        and description.columns > #names and "; decimal commas need another separator" or "")
  elseif not index and not util.any(wanted.roles, function(role)
    return (wanted.mapping[role] or ""):find("^%d+$")
  end) then
    failure.input("%s: no line above this first row names its %d columns; add a header, or number "
      .. "them, as in --column %s=1,%s=2", choice.place, description.columns,
      wanted.series and "time" or "x", wanted.series and "kinetic_energy" or "y")
  end

  local found, heads = match(names, wanted)
  local units = index and description.headers[index + 1]
  local used = {}
  for _, role in ipairs(wanted.roles) do
    local first, second = table.unpack(found[role] or {}, 1, 2)
    if found[role] and (not first or first > description.columns) then
      failure.input("%s: there is no column %s for %s; there are %s", choice.place,
        shown(wanted.mapping[role]), role, index and columns.listed(names) or description.columns)
    elseif second then
      failure.input("%s: columns %d and %d, %s and %s, could both be %s; choose as in "
        .. "--column %s=%d", choice.place, first, second, shown(names[first]),
        shown(names[second]), role, role, first)
    elseif first then
      choice.sources[role], used[first] = first, true
      check_unit(choice.place, names[first] or role, heads[first] and heads[first].unit)
      local below = units and units.fits and units[first] or ""
      if headings.may_be_unit(below) then
        check_unit(path .. ":" .. units.line, names[first] or role, below)
      end
    end
  end
  choice.ignored = {}
  for i, name in ipairs(names) do
    if not used[i] and name ~= "" then table.insert(choice.ignored, name) end
  end
  return choice
end

return columns
