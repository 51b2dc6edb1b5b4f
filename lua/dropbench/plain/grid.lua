-- A field is a function of a cell's three indices, from 0, that also answers beyond the mesh.
local equations = require "dropbench.plain.equations"
local nodal = require "dropbench.plain.nodal"

local grid = {}

---@alias CellField fun(at: integer[]): any

---@param field CellField
---@return CellField that computes each cell once, when it is first asked for
function grid.lazy(field)
  local known = {}
  return function(at)
    local key = at[1] + 4096 * (at[2] + 4096 * at[3])
    if known[key] == nil then known[key] = field(at) end
    return known[key]
  end
end

---@param at integer[]
---@param axis integer
---@param distance integer
---@return integer[]
function grid.moved(at, axis, distance) return nodal.with(at, axis, at[axis] + distance) end

---The cell within the mesh that a cell beyond it repeats.
---@param m Model
---@param shape integer[]
---@param at integer[]
---@return integer[] inside
---@return integer[] mirrors the axes of the walls that lie between
---@return integer[][] crossed the axis and the end of each side with an ambient state between them
function grid.image(m, shape, at)
  local inside, mirrors, crossed = { 0, 0, 0 }, {}, {}
  for axis = 1, m.dim do
    local i, count = at[axis], shape[axis]
    while i < 0 or i >= count do
      local kind = m.sides[axis][i < 0 and 1 or 2]
      if kind == "periodic" then
        i = i % count
      elseif kind == "wall" then
        i, mirrors[#mirrors + 1] = (i < 0 and 0 or 2 * count) - 1 - i, axis
      else
        if kind ~= "outflow" then crossed[#crossed + 1] = { axis, i < 0 and 1 or 2 } end
        i = i < 0 and 0 or count - 1
      end
    end
    inside[axis] = i
  end
  return inside, mirrors, crossed
end

---@param m Model
---@param x number[]
---@param axis integer
---@param side integer 1 for the low end, and 2 for the high one
---@return number[] the point moved onto that side
function grid.on_side(m, x, axis, side)
  return nodal.with(x, axis, m.lower[axis] + (side - 1) * m.shape[axis] * m.width[axis])
end

---The ghost at a point of a prescribed or far-field side.
---@param m Model
---@param x number[]
---@param axis integer
---@param side integer
---@param inner number[]? nil beyond a corner, where the ambient state holds
---@return number[]
function grid.ambient_ghost(m, x, axis, side, inner)
  local kind = m.sides[axis][side]
  local ambient = kind.at(x, m.middle_of_step)
  return kind.far_field and inner and equations.far_field(m, inner, ambient, axis, 2 * side - 3)
    or ambient
end

-- 2 ∫ ρ g dx from a wall to the centre of a ghost, over the ghosts that are mirror images.
local function hydrostatic_rise(m, shape, image, at, j)
  local outward = at[j] < 0 and -1 or 1
  if m.sides[j][(3 + outward) // 2] ~= "wall" then return 0 end
  local mass = 0
  for i = outward < 0 and -1 or shape[j], at[j], outward do
    local _, mirrors = grid.image(m, shape, nodal.with({ 0, 0, 0 }, j, i))
    local q = image(nodal.with(at, j, i))
    mass = mass + #mirrors % 2 * (q[1] + q[2]) * (i == at[j] and 0.5 or 1)
  end
  return 2 * mass * m.gravity[j] * outward * m.width[j] * m.shape[j] / shape[j]
end

---@param m Model
---@param shape integer[]
---@param state CellField within the mesh
---@return CellField with the ghosts of finite volumes
function grid.with_ghosts(m, shape, state)
  local image = grid.lazy(function(at)
    local inside, mirrors, crossed = grid.image(m, shape, at)
    local q = state(inside)
    if crossed[1] then
      local x = nodal.list(3, function(j)
        return j <= m.dim and m.lower[j] + (inside[j] + 0.5) * m.width[j] * m.shape[j] / shape[j]
          or 0
      end)
      for _, side in ipairs(crossed) do x = grid.on_side(m, x, side[1], side[2]) end
      q = grid.ambient_ghost(m, x, crossed[1][1], crossed[1][2], not crossed[2] and q or nil)
    end
    for _, axis in ipairs(mirrors) do q = equations.mirrored(q, axis) end
    return q
  end)
  return m.gravity and grid.lazy(function(at)
    local rise = 0
    for j = 1, m.dim do rise = rise + hydrostatic_rise(m, shape, image, at, j) end
    return equations.pressed(m, image(at), rise)
  end) or image
end

return grid
