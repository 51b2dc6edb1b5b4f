-- Why the errors of a file may be other than its author expects.
local captions = require "dropbench.problem.captions"
local util = require "dropbench.base.util"

local diagnosis = {}

local ROUND_OFF = 1e-12 -- of a variable's size: what many steps in double precision can gather
local SIX_DIGITS = 1e-5 -- numbers with fewer, such as 3, may well be exact
local VECTORS = { "^[uvw]$", "^rho[uvw]$", "^b%d$", "^psi%d$" }

---The size of a variable, or of the vector that it belongs to.
---@param scored Scored
---@param name string
---@return number
local function size_of(scored, name)
  local size = scored.scores[name].largest
  for _, pattern in ipairs(VECTORS) do
    for other, score in pairs(name:find(pattern) and scored.scores or {}) do
      if other:find(pattern) then size = math.max(size, score.largest) end
    end
  end
  return size
end

---Whether a variable is exact, as far as the file's digits and double precision can tell.
---@param scored Scored
---@param name string
---@return boolean
function diagnosis.is_exact(scored, name)
  local score, size = scored.scores[name], size_of(scored, name)
  return score.Linf <= math.min(score.rounding, SIX_DIGITS * size) + ROUND_OFF * size
end

---@param scored Scored
---@param holds fun(score: table): boolean
---@return string? the given variables, other than exact ones, of which it holds
local function those(scored, holds)
  local names = util.filter(scored.given, function(name)
    return not diagnosis.is_exact(scored, name) and holds(scored.scores[name])
  end)
  return #names > 0 and table.concat(names, ", ") or nil
end

---@param prepared Problem
---@param scored Scored best the finest file, in which the scheme's own error hides least
---@return string[] warnings
function diagnosis.of(prepared, scored)
  local found, averages = {}, scored.values == "averages"
  local function add(format, ...) found[#found + 1] = scored.path .. ": " .. format:format(...) end

  -- Points and averages differ by h²/24 of the Laplacian.
  local swapped = those(scored, function(score) return score.swapped < score.error / 2 end)
  if swapped then
    add("the values of %s seem to be %s, but were scored as %s, which caps the order at 2; %s",
      swapped, averages and "point values" or "cell averages",
      averages and "cell averages" or "point values",
      averages and "leave out --averages" or "give --averages")
  end
  if averages and scored.mesh == "unstructured" then
    add("a volume does not give a cell's shape, so the averages were compared with the values at "
      .. "the centroids, which caps the order at 2; add dx, dy and dz if the cells are boxes")
  end
  local unrelated = those(scored, function(score)
    return score.contrast > 0 and score.error > score.contrast and score.Linf > score.largest / 2
  end)
  if unrelated then
    add("the errors of %s are as large as the solution at %s. Check t, the parameters, the units, "
      .. "what each column means, and that phase 1 is the liquid", unrelated,
      captions.time(scored.time))
  end
  local rounded = those(scored, function(score) return score.Linf < 4 * score.rounding end)
  if rounded then
    add("the errors of %s are hardly above the rounding of its numbers; write more digits", rounded)
  end
  if scored.columns.rhoE and not scored.columns.b1 and prepared.spec.sigma > 0 then
    add("there is no b, and our rhoE includes the surface energy σ|b|. If yours does not, give p "
      .. "and leave rhoE out with --column rhoE=")
  end
  if scored.of_subcells then
    add("a snapshot samples each polynomial at the subcells' centres only, so its norms differ "
      .. "from those of its run, and are mostly smaller")
  end
  if scored.vague then
    add("the volumes have too few digits for their sum to show whether a small cell is missing")
  end
  return found
end

return diagnosis
