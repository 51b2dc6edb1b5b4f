-- Which column of a user's file is which: by our names, by usual other ones, or as the user says.
local failure = require "dropbench.failure"
local util = require "dropbench.util"

local columns = {
  VARIABLES = {
    "rho1", "rho2", "u", "v", "w", "p", "alpha1", "b1", "b2", "b3", "c", "psi1", "psi2", "psi3",
    "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhow", "rhoE", "rho",
  },
  GEOMETRY = { "x", "y", "z", "dx", "dy", "dz", "volume" },
  SERIES = { "time", "kinetic_energy" },
}

local ROLES = util.extend(util.extend(util.merged(columns.VARIABLES), columns.GEOMETRY),
  columns.SERIES)

-- Other names, in lower case and without punctuation.
local ALIASES = {
  p = "pressure pres", rho = "density", alpha1 = "alpha", c = "colour colourfunction colorfunction",
  alpha1rho1 = "alpharho1", alpha2rho2 = "alpharho2", volume = "vol dv cellvolume",
  dx = "delta", dy = "delta", dz = "delta", x = "xc", y = "yc", z = "zc",
  time = "t", kinetic_energy = "ke ek ekin kinetic",
}
local VECTORS = {
  { "x", "y", "z", stems = "points point coords coordinates cellcenters" },
  { "u", "v", "w", stems = "velocity vel u v" },
  { "rhou", "rhov", "rhow", stems = "momentum mom rhou" },
  { "b1", "b2", "b3", stems = "b" },
  { "psi1", "psi2", "psi3", stems = "psi" },
}
local PHASES = "alpha rho alpharho"
local MEASURES = { "length", "area" } -- ParaView gives these by dimension, and a volume of zero
local SI_UNITS = "m s kg pa j n"
local OTHER_UNITS = "mm cm um µm km ms us µs g bar atm kpa mpa gpa psi" -- in a row of units
local LETTERS = { ["α"] = "alpha", ["ρ"] = "rho", ["ψ"] = "psi", ["Δ"] = "delta" }

---@param word string?
---@param list string? words between blanks
---@return boolean
local function among(word, list)
  return word ~= nil and word ~= ""
    and (" " .. (list or "") .. " "):find(" " .. word .. " ", 1, true) ~= nil
end

---@param name string
---@return string
local function plain(name) return (name:lower():gsub("[^%w\128-\255]", "")) end

---A user's text in a message.
---@param name string
---@return string
local function shown(name) return "'" .. name:sub(1, 40):gsub("[^ -~]", "?") .. "'" end

---@class Heading
---@field text string as written
---@field bare string without Basilisk's column number and the unit
---@field key string
---@field unit string?
---@field stem string? with `index`, of a name that ends in a digit
---@field index integer?

---@param text string
---@return Heading
local function heading_of(text)
  local bare = text:sub(1, 200):gsub("^%d+:", "")
  local before, unit = bare:match("^(.-)%s*[[(]([^[(]*)[])]$")
  -- The 1 of "alpha1 [1]" is a unit, and that of "rho(1)" an index.
  local indexed = before and (unit:find("^[02-9]$") or bare:find("[%a\128-\255][[(]1[])]$"))
  if before and before ~= "" and not indexed then bare = before else unit = nil end
  local key = plain(bare:gsub("[\206\207][\128-\191]", LETTERS)):gsub("mixture", "")
  local stem, index = key:match("^(%a+)(%d)$")
  return { text = text, bare = bare, key = key, unit = unit, stem = stem, index = tonumber(index) }
end

---@param heading Heading
---@param from_zero table<string, boolean> the stems that have a column numbered 0
---@return string? role
local function component(heading, from_zero)
  local stem, letter = heading.key:match("^(%a+)([xyz])$")
  for _, vector in ipairs(VECTORS) do
    if among(stem, vector.stems) then return vector[("xyz"):find(letter)] end
    if among(heading.stem, vector.stems) then
      if from_zero[heading.stem] or heading.bare:find(":%d$") then
        return vector[heading.index + 1]
      end
      -- u1 and u2 may as well be the velocities of two phases.
      return not among(heading.stem, "u v") and vector[heading.index] or nil
    end
  end
  return nil
end

---How surely a heading means a role: the higher the surer, and nil if it does not.
---@param heading Heading
---@param role string
---@param context { dim: integer, series: boolean, from_zero: table<string, boolean> }
---@return integer?
local function affinity(heading, role, context)
  if among(heading.stem, PHASES) and context.from_zero[heading.stem] then return nil end
  if heading.bare == "T" and not context.series then return nil end -- a temperature
  local as_component = component(heading, context.from_zero)
  if as_component then return as_component == role and 2 or nil end
  if role == "volume" and heading.key == MEASURES[context.dim] then return 4 end
  if heading.bare == role then return 3 end
  if heading.key == plain(role) then return 2 end
  return among(heading.key, ALIASES[role]) and 1 or nil
end

---Reads the values of --column.
---@param words string[] each OURS=THEIRS, or several between commas
---@return table<string, string> by our name; empty for a column to leave out
function columns.mapping(words)
  local mapping, by_key = {}, {}
  for _, role in ipairs(ROLES) do by_key[plain(role)] = role end
  for _, word in ipairs(words) do
    for pair in (word:gsub(",([^,=]*=)", "\n%1")):gmatch("[^\n]+") do
      local ours, theirs = pair:match("^([^=]*)=(.*)$")
      if not ours then failure.input("--column needs OURS=THEIRS, not '%s'", pair) end
      if not by_key[plain(ours)] and by_key[plain(theirs)] then ours, theirs = theirs, ours end
      local role = by_key[plain(ours)] or failure.unknown("column", ours, ROLES)
      if mapping[role] then failure.input("--column names %s twice", role) end
      mapping[role] = theirs
    end
  end
  return mapping
end

---@param headings Heading[]
---@param wanted string
---@return integer[] the columns that have this name, or else are written most like it
local function named(headings, wanted)
  for _, same in ipairs {
    function(heading) return heading.text == wanted or heading.bare == wanted end,
    function(heading) return heading.key == heading_of(wanted).key end,
  } do
    local found = {}
    for i, heading in ipairs(headings) do found[#found + 1] = same(heading) and i or nil end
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
  local headings, found, taken = util.map(names, heading_of), {}, {}
  local context = { dim = wanted.dim, series = wanted.series, from_zero = {} }
  for _, heading in ipairs(headings) do
    if heading.index == 0 then context.from_zero[heading.stem] = true end
  end
  for _, role in ipairs(wanted.roles) do
    local theirs = wanted.mapping[role]
    if theirs and theirs ~= "" then
      found[role] = theirs:find("^[1-9]%d?%d?%d?$") and { tonumber(theirs) }
        or named(headings, theirs)
      for _, i in ipairs(found[role]) do taken[i] = true end
    end
  end
  for _, role in ipairs(wanted.roles) do
    local best = 0
    for i, heading in ipairs(wanted.mapping[role] and {} or headings) do
      local sureness = not taken[i] and affinity(heading, role, context) or 0
      if sureness > best then best, found[role] = sureness, {} end
      if sureness == best and best > 0 then table.insert(found[role], i) end
    end
  end
  return found, headings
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
  for word in (unit or ""):gsub("[²³·⁻¹]", " "):gmatch("[%a\128-\255%%]+") do
    if not among(word:lower(), SI_UNITS) then
      failure.input("%s: the column %s is in %s, but values must be in SI units", place,
        shown(name), shown(unit))
    end
  end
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
  elseif not index and #util.filter(wanted.roles, function(role)
    return (wanted.mapping[role] or ""):find("^%d+$")
  end) == 0 then
    failure.input("%s: no line above this first row names its %d columns; add a header, or number "
      .. "them, as in --column %s=1,%s=2", choice.place, description.columns,
      wanted.series and "time" or "x", wanted.series and "kinetic_energy" or "y")
  end

  local found, headings = match(names, wanted)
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
      check_unit(choice.place, names[first] or role, headings[first] and headings[first].unit)
      local below = units and units.fits and units[first] or ""
      if below:find("^[[(]") or among(below:lower():match("^[^/]*"), OTHER_UNITS) then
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
