-- The problem on which `formulas` and `symmetry` try the solver's options: an uneven box, in which
-- every variable is rippled, and a drop with surface tension has a jump at its edge.
local exact = require "dropbench.problem.exact"
local util = require "dropbench.base.util"

local rough = {}

local LOWER, UPPER = { -0.3, 0.2, 1 }, { 0.9, 1.25, 1.85 }

-- Each variable's mean, its ripple, and its jump into the drop.
local VARIABLES = {
  { "rho1", 2, 0.3, 0.8 }, { "rho2", 1, 0.2, -0.3 }, { "p", 1, 0.2, 1.5 },
  { "u", 0, 0.3, 0.4 }, { "v", 0, 0.25, -0.5 }, { "w", 0, 0.2, 0.3 },
  { "alpha1", 0.3, 0.1, 0.5 }, { "c", 0.4, 0.2, 0.5 },
  { "b1", 0.9, 0.3, 0.6 }, { "b2", -0.7, 0.3, -0.4 }, { "b3", 0.5, 0.3, 0.5 },
  { "psi1", 0.1, 0.2, 0.3 }, { "psi2", -0.2, 0.2, 0.2 }, { "psi3", 0.3, 0.2, -0.4 },
}

local function state(p, phase, jump, speed)
  local v = {}
  for k, variable in ipairs(VARIABLES) do
    v[variable[1]] = variable[2] + p.ripple * variable[3] * math.sin(phase + 1.7 * k)
      + jump * variable[4]
  end
  v.u, v.v, v.w = v.u + speed, v.v - 0.9 * speed, v.w + 0.8 * speed
  if p.dim == 2 then v.w, v.b3, v.psi1, v.psi2 = 0, 0, 0, 0 end
  if p.liquid then v.alpha1 = 1 - 0.01 * v.alpha1 end
  if p.soft == 1 then v.alpha1, v.rho1, v.rho2 = 1 - v.alpha1, v.rho2, v.rho1 end
  return v
end

-- A wave that runs obliquely through a state, and changes much within a step.
local function moving(mean, fluids)
  local sine = {}
  for name, value in pairs(mean) do sine[name] = name ~= "alpha1" and 0.2 * value or nil end
  return exact.manufactured(util.merged(fluids, {
    mean = mean, waves = { { wavenumber = { 2, -3, 4 }, frequency = 30, sine = sine } },
  }))
end

-- Each ambient state differs from the others, and from the flow beside it.
local function boundary(p, axis, fluids)
  local low, high = p[("xyz"):sub(axis, axis) .. "_sides"]:match "(%a+)-?(%a*)"
  local sides = { low, high == "" and low or high }
  for k, kind in ipairs(sides) do
    if kind == "inflow" or kind == "far" then
      local ambient = state(p, 2 * axis + k, 0.3 * p.jump, p.stream)
      ambient = p.moving and moving(ambient, fluids) or ambient
      sides[k] = kind == "far" and { far_field = ambient } or ambient
    end
  end
  return sides
end

---@param p table<string, any>
---@return Setup
function rough.setup(p)
  local first, second = { gamma = 3, pi = p.liquid and 200 or 0.9 }, { gamma = 1.4, pi = 0.2 }
  if p.soft == 1 then first, second = second, first end
  local cells = {}
  for count in tostring(p.cells):gmatch "%d+" do cells[#cells + 1] = tonumber(count) end
  for axis = #cells + 1, p.dim do cells[axis] = cells[1] end
  local fluids = {
    gamma1 = first.gamma, pi1 = first.pi, gamma2 = second.gamma, pi2 = second.pi, sigma = 0.6,
  }
  return {
    domain = { lower = LOWER, upper = UPPER }, cells = cells, fluids = fluids,
    gravity = p.gravity and { 0.7, -1.1, p.dim == 2 and 0 or 0.9 } or nil,
    boundaries = { boundary(p, 1, fluids), boundary(p, 2, fluids), boundary(p, 3, fluids) },
    initial = function(x, y, z)
      y, z = p.dim > 1 and y - 0.43 or 0, p.dim > 2 and z - 1.21 or 0
      local inside = (x - 0.04) ^ 2 + y ^ 2 + z ^ 2 < 0.083
      return state(p, 2 * math.pi * x / 1.2 + 4 * y - 3 * z, inside and p.jump or 0,
        p.stream + (inside and p.tear or 0))
    end,
  }
end

-- Every kind of boundary, on either side; the far field has a list of its own.
rough.SIDES = { "periodic", "wall-outflow", "outflow-inflow", "inflow-wall" }
rough.FAR_SIDES = { "far", "wall-far", "far-inflow" }

rough.MODELS = {
  { model = "weak" }, { model = "godunov-powell" }, { model = "glm", ch = 4, kappa = 2 },
  { model = "godunov-powell-glm", ch = 1, kappa = 3, glm_energy = true },
}

rough.LIMITERS = {
  { limiter = "tvd", slope = "minmod" }, { limiter = "tvd", slope = "mc" }, { limiter = "weno" },
}

local SIDES = {
  default = "periodic", meaning = "the low and the high boundary",
  choices = util.extend(util.extend({ "inflow-outflow", "wall" }, rough.SIDES), rough.FAR_SIDES),
}

rough.parameters = {
  x_sides = SIDES, y_sides = SIDES, z_sides = SIDES,
  moving = { default = false, meaning = "the ambient states vary in space and time" },
  gravity = { default = false, meaning = "gravity pulls obliquely" },
  ripple = { default = 1, meaning = "size of the smooth ripples" },
  jump = { default = 1, meaning = "size of the jumps at the drop's edge" },
  stream = { default = 0.3, unit = "m/s", meaning = "velocity; sound runs at about 1.5 m/s" },
  tear = { default = 0, unit = "m/s", meaning = "the drop's velocity through the stream" },
  liquid = { default = false, meaning = "make the stiffer phase a nearly pure liquid" },
  soft = { default = 2, choices = { 1, 2 }, meaning = "the number of the softer phase" },
}

---@param cells string such as "4x3"
---@param degree integer?
---@return table<string, any> parameters
function rough.mesh(cells, degree)
  return { dim = select(2, cells:gsub("%d+", "")), cells = cells, degree = degree }
end

---What all schemes have in common, for dropbench.covering, with further choices and groups.
---@param choices table
---@return table
function rough.choices(choices)
  local all = util.merged({
    x_sides = rough.SIDES, y_sides = rough.SIDES, z_sides = rough.SIDES,
    flux = { "hll", "rusanov" }, stream = { 0.3, 2.2, -2.2 },
  }, choices)
  table.insert(all, rough.MODELS)
  return all
end

---@param given table<string, any>
---@return string the words that repeat the run with `dropbench run`
function rough.label(given)
  return table.concat(util.map(util.sorted_keys(given), function(name)
    return name .. "=" .. tostring(given[name])
  end), " ")
end

return rough
