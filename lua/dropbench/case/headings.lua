-- What the name of a column says: its role, by our names or usual other ones, and its unit.
local headings = {}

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
function headings.plain(name) return (name:lower():gsub("[^%w\128-\255]", "")) end

---@class Heading
---@field text string as written
---@field bare string without Basilisk's column number and the unit
---@field key string
---@field unit string?
---@field stem string? with `index`, of a name that ends in a digit
---@field index integer?

---@param text string
---@return Heading
function headings.read(text)
  local bare = text:sub(1, 200):gsub("^%d+:", "")
  local before, unit = bare:match("^(.-)%s*[[(]([^[(]*)[])]$")
  -- The 1 of "alpha1 [1]" is a unit, and that of "rho(1)" an index.
  local indexed = before and (unit:find("^[02-9]$") or bare:find("[%a\128-\255][[(]1[])]$"))
  if before and before ~= "" and not indexed then bare = before else unit = nil end
  local key = headings.plain(bare:gsub("[\206\207][\128-\191]", LETTERS)):gsub("mixture", "")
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
function headings.affinity(heading, role, context)
  if among(heading.stem, PHASES) and context.from_zero[heading.stem] then return nil end
  if heading.bare == "T" and not context.series then return nil end -- a temperature
  local as_component = component(heading, context.from_zero)
  if as_component then return as_component == role and 2 or nil end
  if role == "volume" and heading.key == MEASURES[context.dim] then return 4 end
  if heading.bare == role then return 3 end
  if heading.key == headings.plain(role) then return 2 end
  return among(heading.key, ALIASES[role]) and 1 or nil
end

---@param unit string?
---@return boolean whether it has none but SI's base and named units, without prefixes
function headings.is_si(unit)
  for word in (unit or ""):gsub("[²³·⁻¹]", " "):gmatch("[%a\128-\255%%]+") do
    if not among(word:lower(), SI_UNITS) then return false end
  end
  return true
end

---@param text string from the line below the names
---@return boolean whether it is a unit that could be the wrong one
function headings.may_be_unit(text)
  return text:find("^[[(]") ~= nil or among(text:lower():match("^[^/]*"), OTHER_UNITS)
end

return headings
