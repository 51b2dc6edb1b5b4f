-- What is true of a model, right or wrong as that may be: its symmetries, the totals that it
-- conserves, and whether it keeps the droplet. Each finding is a row of the examination's table.
local conservation = require "dropbench.examine.conservation"
local droplet = require "dropbench.examine.droplet"
local symmetries = require "dropbench.examine.symmetries"
local util = require "dropbench.base.util"

local findings = {}

-- Of a rate, over that in a strong wave as long as the box. Round-off and differences leave 1e-11,
-- and gravity on the paper's droplet is still 1e-6.
local NOTHING = 1e-9
local WITHOUT_CURL = "only where curl b = 0"
local AXES = { "x", "y", "z" }

---@class Survey a model in one regime
---@field setting Setting
---@field samples Sample[]

---@alias Finding string[] the property, the verdict, and what else there is to say

---@param words string[]
---@return string as "a, b and c"
local function listed(words)
  if #words < 2 then return words[1] or "" end
  return table.concat(words, ", ", 1, #words - 1) .. " and " .. words[#words]
end

---@param equations Equations
---@param form "name"|"conserved"
---@return { label: string, members: integer[] }[] the scalars, and each vector as one
local function groups_of(equations, form)
  local vector_of, groups, by_label = {}, {}, {}
  for label, names in pairs(equations.layout.vectors) do
    for _, name in ipairs(names) do vector_of[name] = label end
  end
  for i, variable in ipairs(equations.variables) do
    local name = variable[form]
    local label = vector_of[name] or name == "rhoE" and "energy" or name
    if not by_label[label] then
      by_label[label] = { label = label, members = {} }
      table.insert(groups, by_label[label])
    end
    table.insert(by_label[label].members, i)
  end
  return groups
end

---@param groups table[]
---@param keep fun(group: table): any
---@return string[]
local function labels(groups, keep)
  return util.map(util.filter(groups, keep), function(group) return group.label end)
end

---@param surveys Survey[]
---@param form "name"|"conserved"
---@param measure fun(setting: Setting, sample: Sample): number[], number[]? a miss and its size
---@return string[] the equations in which it is more than nothing, at any sample
local function missed(surveys, form, measure)
  local found = {}
  for _, survey in ipairs(surveys) do
    for _, sample in ipairs(survey.samples) do
      local miss, size = measure(survey.setting, sample)
      for i, unit in ipairs(size or sample.size) do
        found[i] = found[i] or miss[i] ~= miss[i] or math.abs(miss[i]) > NOTHING * unit
      end
    end
  end
  return labels(groups_of(surveys[1].setting.equations, form), function(group)
    return util.any(group.members, function(i) return found[i] end)
  end)
end

---@param surveys Survey[]
---@param symmetry Symmetry
---@param draw Random
---@return string[] the equations that lack it
local function lacking(surveys, symmetry, draw)
  return missed(surveys, "name", function(setting, sample)
    return symmetry(setting, sample, draw)
  end)
end

---@param names string[]
---@return string
local function equations_of(names)
  return ("the equation%s of %s"):format(#names > 1 and "s" or "", listed(names))
end

---@param property string
---@param broken string[] the equations that lack it
---@return Finding
local function unless(property, broken)
  return { property, broken[1] and "no" or "yes", broken[1] and "not in " .. equations_of(broken) }
end

---@param surveys Survey[]
---@param draw Random
---@return Finding[]
function findings.symmetries(surveys, draw)
  local equations = surveys[1].setting.equations
  local dim = equations.dim
  local function by_axis(property, axes, symmetry_of, only)
    local holds, all = {}, {}
    for _, axis in ipairs(axes) do
      local names = lacking(surveys, symmetry_of(axis), draw)
      holds[#holds + 1] = not names[1] and AXES[axis] or nil
      util.extend(all, names)
    end
    local finding = unless(property, labels(groups_of(equations, "name"), function(group)
      return util.index_of(all, group.label)
    end))
    if all[1] and holds[1] then finding[2] = only .. listed(holds) end
    return finding
  end
  local function uniform(property, moves, names)
    local finding = unless(property, lacking(surveys, symmetries.shift(moves), draw))
    finding[3] = finding[3] or equations:reads(names) and "as far as tried; its terms do read it"
    return finding
  end
  return {
    uniform("The same at every position", { 1, 2, 3 }, AXES),
    uniform("The same at every time", { 4 }, { "t" }),
    unless("Galilean invariance", lacking(surveys, symmetries.boost, draw)),
    by_axis("Rotational invariance", ({ { 1 }, { 3 }, { 1, 2, 3 } })[dim], symmetries.rotation,
      "only about "),
    by_axis("Mirror symmetry", dim == 2 and { 1, 2 } or { 1, 2, 3 }, symmetries.mirror, "only in "),
  }
end

---@param surveys Survey[]
---@param draw Random
---@return Finding[]
function findings.totals(surveys, draw)
  local equations, gains, changed = surveys[1].setting.equations, {}, {}
  local first, second = equations.index.alpha1rho1, equations.index.alpha2rho2
  local function changed_by(kind, mixture)
    return missed(surveys, "conserved", function(setting, sample)
      gains[sample] = gains[sample] or conservation.gains(setting, sample, draw)
      local gain = gains[sample][kind]
      return mixture and util.merged(gain, { [first] = gain[first] + gain[second] }) or gain,
        gains[sample].size
    end)
  end
  for _, kind in ipairs { "source", "products", "curl_free" } do
    changed[kind] = changed_by(kind)
    local of_mixture = util.index_of(changed_by(kind, true), "alpha1rho1")
    util.extend(changed[kind], { of_mixture and "both phases" })
  end
  local function verdict(label)
    local function by(kind) return util.index_of(changed[kind], label) end
    local causes = { by "source" and "a source" or nil }
    causes[#causes + 1] = by "curl_free" and "products" or nil
    if causes[1] then return "no", "changed by " .. listed(causes) end
    return by "products" and WITHOUT_CURL or "yes"
  end
  local mass = { "Conserves each phase's mass", verdict "alpha1rho1" }
  if mass[2] == "yes" then mass = { mass[1], verdict "alpha2rho2" } end
  if mass[2] == "no" and verdict "both phases" == "yes" then
    mass[3] = mass[3] .. "; their sum is kept"
  end
  local rows = { mass, { "Conserves momentum", verdict "momentum" },
    { "Conserves energy", verdict "energy" } }
  local others = {}
  for _, group in ipairs(groups_of(equations, "conserved")) do
    if group.members[1] > equations.index.rhoE then
      local word = verdict(group.label)
      others[word] = util.extend(others[word] or {}, { group.label })
    end
  end
  local remarks = {}
  remarks[1] = others[WITHOUT_CURL] and listed(others[WITHOUT_CURL]) .. " " .. WITHOUT_CURL
  remarks[#remarks + 1] = others.no and "not " .. table.concat(others.no, ", ")
  table.insert(rows, { "Conserves other totals", others.yes and listed(others.yes) or "no",
    table.concat(remarks, "; ") })
  return rows
end

---@param surveys Survey[]
---@param draw Random
---@return Finding
function findings.droplet(surveys, draw)
  local property = "The exact droplet is a solution"
  if surveys[1].setting.equations.dim == 1 then return { property, "not tried", "in 1-D" } end
  local function missed_when(moving)
    return missed(surveys, "name", function(setting) return droplet.miss(setting, moving, draw) end)
  end
  local at_rest = missed_when(false)
  if at_rest[1] then return { property, "no", "it misses " .. equations_of(at_rest) } end
  local moving = missed_when(true)
  return { property, moving[1] and "only at rest" or "yes",
    moving[1] and "in motion it misses " .. equations_of(moving) or "at rest and in motion" }
end

---@param surveys Survey[]
---@return Finding
function findings.stiffness(surveys)
  local fastest, name = 0, nil
  for _, survey in ipairs(surveys) do
    for _, sample in ipairs(survey.samples) do
      local rate, i = sample.point:stiffness()
      if rate > fastest and rate * survey.setting.box > 1e-4 * sample.point:fastest() then
        fastest, name = rate, sample.point.equations.variables[i].name
      end
    end
  end
  return { "A source limits the step", name and ("to %.2g s"):format(1 / fastest) or "no",
    name and ("its fastest rate is %.3g/s, in the equation of %s"):format(fastest, name) }
end

return findings
