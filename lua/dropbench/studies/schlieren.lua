-- The pictures of shock-column: numerical schlieren, and the fields that explain it. A run keeps
-- plain fields, and all shading is done when they are drawn.
local pixels = require "dropbench.studies.pixels"
local util = require "dropbench.base.util"

local schlieren = {}

local MOST_PER_CELL = 7 -- pixels along its side, as many as P3 has subcells
local LARGE, MEDIUM, SMALL = 1.9e6, 4.2e5, 1.1e5 -- pixels that are kept of a field
local DRAWN, DRAWN_OF_PAPER = 5e5, 3.6e6 -- pixels of a whole figure
local WATER_SOUND_SPEED = 1488

---@param field Field
---@param change fun(value: number, k: integer): number
---@return Field
local function mapped(field, change)
  local values = {}
  for k, value in ipairs(field.values) do values[k] = change(value, k) end
  return util.merged(field, { values = values })
end

---@param field Field
---@return Field the length of its gradient, by differences between the pixels on either side
local function steepness(field)
  local values, nx, ny = field.values, field.nx, field.ny
  local dx, dy = (field.upper[1] - field.lower[1]) / nx, (field.upper[2] - field.lower[2]) / ny
  return mapped(field, function(_, k)
    local i, j = (k - 1) % nx, (k - 1) // nx
    local left, right = math.min(i, 1), math.min(nx - 1 - i, 1)
    local below, above = math.min(j, 1), math.min(ny - 1 - j, 1)
    return math.sqrt(((values[k + right] - values[k - left]) / ((left + right) * dx)) ^ 2
      + ((values[k + above * nx] - values[k - below * nx]) / ((below + above) * dy)) ^ 2)
  end)
end

local function logarithm(value, least) return math.log(value > least and value or least, 10) end

---@param state State in two dimensions
---@param p table<string, any> with the `domain` and the number of `cells` along x
---@return table<string, Packed> the field of the paper's figure of that domain is the sharpest
function schlieren.take(state, p)
  local lower, upper = state.domain.lower, state.domain.upper
  local cells = p.cells ^ 2 * (upper[2] - lower[2]) / (upper[1] - lower[1])
  local function field(variable, most)
    local per_cell = math.max(1, math.min(MOST_PER_CELL, math.sqrt(most / cells) // 1))
    return state:field(variable, { samples = p.cells * per_cell })
  end
  local of_waves, of_interface = LARGE, SMALL
  if p.domain == "late" then of_waves, of_interface = MEDIUM, LARGE end
  local water = field("alpha1", of_waves)
  return {
    alpha1 = pixels.pack(water, 0.01),
    log_density_gradient = pixels.pack(mapped(field("density_gradient", of_waves),
      function(gradient) return logarithm(gradient, 10) end), 0.025),
    log_water_pressure_gradient = pixels.pack(mapped(steepness(field("p", of_waves)),
      function(gradient, k) return logarithm(water.values[k] * gradient, 1e6) end), 0.025),
    root_of_surface_energy = pixels.pack(mapped(field("surface_energy", of_interface),
      function(energy) return energy ^ 0.25 end), 0.005),
    p = pixels.pack(field("p", SMALL), 1e3), u = pixels.pack(field("u", SMALL), 2),
    troubled = pixels.pack(field("troubled", 0), 1),
  }
end

---In the water, the faintest change of α1 outweighs a wave's change of density. So its shade shows
---only the part of |∇ρ| that is due to pressure, and has a range of its own.
---@param kept table<string, Packed>
---@return Field from 0 for white to 1 for black
local function shade(kept)
  local function within(log, from, to)
    return math.max(0, math.min((log - from) / (to - from), 1))
  end
  local water = pixels.unpack(kept.alpha1).values
  local in_water = pixels.unpack(kept.log_water_pressure_gradient).values
  local squared_speed = 2 * math.log(WATER_SOUND_SPEED, 10)
  return mapped(pixels.unpack(kept.log_density_gradient), function(in_air, k)
    return water[k] < 0.5 and within(in_air, 1.5, 4) or within(in_water[k] - squared_speed, 1, 4.5)
  end)
end

local function plain(name, unit)
  return function(kept)
    return mapped(pixels.unpack(kept[name]), function(value) return value / (unit or 1) end)
  end
end

local SCHLIEREN = {
  field = shade, colour = { label = "shade", range = { 0, 1 }, palette = "grey" },
  caption = [[The shade follows log |∇ρ|, from 30 to 10,000 kg/m⁴ in the air. Where α1 > ½ it
    follows log |∇p|/a² with water's speed of sound a, from 10 to 30,000 kg/m⁴.]],
}

-- `of_paper` has the domains in which it is the paper's figure. `reach` crops it about the origin.
local PICTURES = {
  util.merged(SCHLIEREN, { id = "schlieren", title = "Numerical schlieren",
    of_paper = { early = true, near = true }, reach = { early = 16e-3 } }),
  util.merged(SCHLIEREN, { id = "close-up", title = "Numerical schlieren of the column",
    only = "early", of_paper = { early = true }, reach = { early = 5e-3 } }),
  { id = "pressure", title = "Pressure", field = plain("p", 1e3),
    colour = { label = "p (kPa)", range = { 50, 450 } } },
  { id = "velocity", title = "Velocity along x", field = plain "u",
    colour = { range = { -300, 300 }, palette = "diverging" } },
  { id = "interface", title = "The interface field", field = plain "root_of_surface_energy",
    of_paper = { late = true },
    colour = { label = "fourth root of σ|b| in J/m³", range = { 0, 3 }, palette = "grey" } },
  { id = "troubled", title = "Troubled cells", field = plain "troubled",
    colour = { label = "share that is troubled", range = { 0, 1 }, palette = "grey" } },
}

---The part within `reach` of the origin, in means over squares of pixels. A half is mirrored.
---@param field Field
---@param reach number
---@param most number of pixels
---@return Field
local function framed(field, reach, most)
  local first, count, size, halves = {}, {}, {}, field.lower[2] == 0 and 2 or 1
  for axis, all in ipairs { field.nx, field.ny } do
    local from, to = math.max(field.lower[axis], -reach), math.min(field.upper[axis], reach)
    size[axis] = (field.upper[axis] - field.lower[axis]) / all
    first[axis] = math.floor((from - field.lower[axis]) / size[axis] + 0.5)
    count[axis] = math.floor((to - field.lower[axis]) / size[axis] + 0.5) - first[axis]
  end
  local side = math.ceil(math.sqrt(halves * count[1] * count[2] / most))
  local nx, ny, values = count[1] // side, count[2] // side, {}
  for k = 0, nx * ny - 1 do
    local corner, sum = (first[2] + k // nx * side) * field.nx + first[1] + k % nx * side, 0
    for j = 0, side - 1 do
      for i = 1, side do sum = sum + field.values[corner + j * field.nx + i] end
    end
    values[k + 1] = math.floor(100 * sum / side ^ 2 + 0.5) / 100
  end
  local lower = { field.lower[1] + first[1] * size[1], field.lower[2] + first[2] * size[2] }
  local upper = { lower[1] + nx * side * size[1], lower[2] + ny * side * size[2] }
  if halves == 2 then
    local whole = {}
    for j = 1, ny do table.move(values, (ny - j) * nx + 1, (ny - j + 1) * nx, #whole + 1, whole) end
    values, lower[2] = table.move(values, 1, nx * ny, nx * ny + 1, whole), -upper[2]
  end
  return util.merged(field,
    { lower = lower, upper = upper, nx = nx, ny = halves * ny, values = values })
end

---A figure for each picture, with a panel for each moment.
---@param t Study
---@param domain string with which the figures' ids begin
---@param moments table<string, Packed>[] from `take`
function schlieren.draw(t, domain, moments)
  for _, picture in ipairs(#moments > 0 and PICTURES or {}) do
    local of_paper = (picture.of_paper or {})[domain]
    if (picture.only or domain) == domain then
      t:plot_fields(util.map(moments, function(kept)
        return framed(picture.field(kept), (picture.reach or {})[domain] or math.huge,
          (of_paper and DRAWN_OF_PAPER or DRAWN) / #moments)
      end), { id = domain .. "-" .. picture.id, title = picture.title, colour = picture.colour,
        caption = picture.caption, columns = of_paper and domain ~= "late" and 2 or nil })
    end
  end
end

return schlieren
