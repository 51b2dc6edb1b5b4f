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
---@return number[]? prescribed the state that replaces it; at a corner, that of the first axis
function grid.image(m, shape, at)
  local inside, mirrors, prescribed = { 0, 0, 0 }, {}, nil
  for axis = 1, m.dim do
    local i, count = at[axis], shape[axis]
    while i < 0 or i >= count do
      local kind = m.sides[axis][i < 0 and 1 or 2]
      if kind == "periodic" then
        i = i % count
      elseif kind == "wall" then
        i, mirrors[#mirrors + 1] = (i < 0 and 0 or 2 * count) - 1 - i, axis
      else
        i, prescribed = i < 0 and 0 or count - 1, prescribed or kind ~= "outflow" and kind or nil
      end
    end
    inside[axis] = i
  end
  return inside, mirrors, prescribed
end

---@param m Model
---@param shape integer[]
---@param state CellField within the mesh
---@return CellField with the ghosts of finite volumes
function grid.with_ghosts(m, shape, state)
  return grid.lazy(function(at)
    local inside, mirrors, prescribed = grid.image(m, shape, at)
    local q = prescribed or state(inside)
    for _, axis in ipairs(mirrors) do q = equations.mirrored(q, axis) end
    return q
  end)
end

return grid
