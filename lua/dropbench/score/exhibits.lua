-- The tables, figures and notes of scored files of fields.
local captions = require "dropbench.problem.captions"
local columns = require "dropbench.case.columns"
local diagnosis = require "dropbench.score.diagnosis"
local families = require "dropbench.run.families"
local run = require "dropbench.run"
local util = require "dropbench.base.util"

local exhibits = {}

local MESHES = {
  uniform = "uniform", nodes = "uniform, at nodes", boxes = "boxes of several sizes",
  unstructured = "unstructured",
}

---@param result Convergence
---@return ReportTable
local function table_of_files(result)
  return {
    id = "files", title = "The files",
    columns = { "file", "mesh", "cells", "rows", "values", { label = "t (s)", format = "%.9g" } },
    rows = util.map(result.files, function(scored)
      return { scored.path, MESHES[scored.mesh], table.concat(scored.cells, "×"), scored.rows,
        scored.values, scored.time }
    end),
  }
end

---@param result Convergence
---@return ReportTable
local function table_of_variables(result)
  local family, finest = families.of(result.refined)[1], result.finest
  local heads = { "variable", "from" }
  for _, norm in ipairs(run.NORMS) do
    table.insert(heads, { group = captions.symbol(norm), label = "error", format = "%.3e" })
    if #result.files > 1 then
      table.insert(heads, { group = captions.symbol(norm), label = "order", format = "%.2f" })
    end
  end
  table.insert(heads, "largest error at")
  return {
    id = "variables", title = "Errors of " .. finest.path, columns = heads,
    caption = "Orders are least-squares fits. L1 and L2 are integrals over the domain.",
    rows = util.map(result.common, function(name)
      local source, exact = finest.columns[name], diagnosis.is_exact(finest, name)
      local row = { captions.symbol(name), source and "column " .. source or "the others" }
      for _, norm in ipairs(run.NORMS) do
        row[#row + 1] = finest.errors[name][norm]
        if #result.files > 1 then row[#row + 1] = not exact and family:fit(name, norm) or "" end
      end
      row[#row + 1] = exact and "" or finest.scores[name].place
      return row
    end),
  }
end

---@param t Study
---@param scored Scored
---@param spec table
local function draw(t, scored, spec)
  local name, points = scored.shown, scored.cut or {}
  table.sort(points, function(a, b) return a.x < b.x end)
  local function along(key) return util.map(points, function(point) return point[key] end) end
  if #points > 1 then
    t:plot_cuts({
      variable = name, time = scored.time, axis = "x", position = along "x", values = along "value",
      curve = { position = along "x", values = along "exact" },
    }, { labels = { scored.path }, caption = "The cells along x through the centre." })
  end
  local picture = scored.picture
  local largest = picture and util.max(util.map(picture.values, function(value)
    return util.is_finite(value) and math.abs(value) or 0
  end)) or 0
  if largest == 0 then return end
  t:plot_fields({
    variable = name, time = scored.time, plane = "xy", values = picture.values,
    nx = math.tointeger(picture.nx), ny = math.tointeger(picture.ny),
    lower = { spec.lower[1], spec.lower[2] }, upper = { spec.upper[1], spec.upper[2] },
  }, {
    id = "error-" .. name, title = "Error of " .. captions.symbol(name), labels = { scored.path },
    caption = "Computed less exact. A pixel shows the largest error of the cells in it.",
    colour = {
      label = captions.axis(name, "error of "), palette = "diverging",
      range = { -largest, largest },
    },
  })
end

---@param result Convergence
---@param t Study
function exhibits.present(result, t)
  local finest = result.finest
  t:table(table_of_files(result))
  if #result.files > 1 then
    local shown = util.index_of(result.common, finest.shown) and finest.shown or result.judged[1]
    for _, name in ipairs(#result.expected.variables > 0 and result.judged or { shown }) do
      t:table_convergence(result.refined, name)
      t:plot_convergence(result.refined, name, result.expected.norm)
    end
  end
  t:table(table_of_variables(result))
  draw(t, finest, result.prepared.spec)
  if #finest.ignored > 0 then
    t:note(("Columns that were not used: %s. --column names them."):format(
      columns.listed(finest.ignored)))
  end
  for _, scored in ipairs(result.files) do
    if scored.dropped > 0 then
      t:note(("%s: %d ghost cells were left out."):format(scored.path, scored.dropped))
    end
  end
end

return exhibits
