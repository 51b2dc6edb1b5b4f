-- The pictures of shock-column: numerical schlieren, and the fields that explain it.
local util = require "dropbench.base.util"

local schlieren = {}

local PIXELS_PER_CELL, MOST_PIXELS, LEAST_COLOURS = 7, 640 * 320, 256

local PICTURES = {
  {
    id = "schlieren", title = "Numerical schlieren", variable = "density_gradient",
    scale = function(gradient) return math.max(math.log(1 + gradient, 10), 1) end, -- white below
    colour = { label = "log₁₀(1 + |∇ρ| in kg/m⁴)", range = { 1, 4 }, palette = "grey" },
  },
  {
    id = "pressure", title = "Pressure", variable = "p", scale = function(p) return p / 1e3 end,
    colour = { label = "p (kPa)", range = { 50, 450 } },
  },
  {
    id = "velocity", title = "Velocity along x", variable = "u",
    colour = { range = { -300, 300 }, palette = "diverging" },
  },
  {
    id = "interface", title = "The interface field", variable = "surface_energy",
    scale = function(energy) return energy ^ 0.25 end,
    colour = { label = "fourth root of σ|b| in J/m³", range = { 0, 3 }, palette = "grey" },
  },
  {
    id = "troubled", title = "Troubled cells", variable = "troubled", by_cell = true,
    colour = { label = "1 if troubled", range = { 0, 1 }, palette = "grey" },
  },
}

---@param state State
---@param p table<string, any> with the number of `cells` along x
---@return Field[] one for each picture, in steps too fine to see, which keeps its record small
function schlieren.take(state, p)
  local outline = state:field("p", { samples = 8 })
  local widest = math.sqrt(MOST_PIXELS * outline.nx / outline.ny) // 1
  return util.map(PICTURES, function(picture)
    local field = state:field(picture.variable,
      { samples = picture.by_cell and p.cells or math.min(p.cells * PIXELS_PER_CELL, widest) })
    local range = picture.colour.range
    local steps = 10 ^ math.ceil(math.log(LEAST_COLOURS / (range[2] - range[1]), 10)) -- in a unit
    field.values = util.map(field.values, function(value)
      return ((picture.scale and picture.scale(value) or value) * steps + 0.5) // 1 / steps
    end)
    return field
  end)
end

---A figure for each picture, with a panel for each moment.
---@param t Study
---@param prefix string of the figures' ids
---@param moments Field[][] from `take`
function schlieren.draw(t, prefix, moments)
  for i, picture in ipairs(#moments > 0 and PICTURES or {}) do
    t:plot_fields(util.map(moments, function(fields) return fields[i] end),
      { id = prefix .. "-" .. picture.id, title = picture.title, colour = picture.colour })
  end
end

return schlieren
