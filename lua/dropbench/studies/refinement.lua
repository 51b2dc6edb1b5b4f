-- Runs under refinement: beside the errors and orders that a paper prints, or against each other.
local captions = require "dropbench.problem.captions"
local families = require "dropbench.run.families"
local orders = require "dropbench.maths.orders"
local util = require "dropbench.base.util"

local refinement = { NORMS = { "L1", "L2", "Linf" } }

---@class Printed what a paper gives
---@field variable string whose errors it prints
---@field error fun(run: Run, norm: string): number
---@field order fun(run: Run, variable: string, norm: string): number of that run's family

---@param histories number[][] of one quantity at the same times, on three meshes that double
---@return number? the order at which their r.m.s. distances fall
function refinement.order_of_histories(histories)
  local distances = {}
  for i = 1, 2 do
    local coarse, fine, squares = histories[i], histories[i + 1], {}
    if #coarse ~= #fine then return nil end
    for k in ipairs(coarse) do squares[k] = (coarse[k] - fine[k]) ^ 2 end
    distances[i] = math.sqrt(util.mean(squares))
  end
  return math.log(distances[1] / distances[2], 2)
end

---@param family Family
---@param paper Printed
---@param norm string
---@return number[]
function refinement.printed_errors(family, paper, norm)
  return util.map(family.runs, function(run) return paper.error(run, norm) end)
end

---@param runs Run[]
---@param variables string[]
---@param norms string[]
---@return { family: Family, variable: string, norm: string }[] of a table of orders
function refinement.entries(runs, variables, norms)
  local entries = {}
  for _, family in ipairs(families.of(runs)) do
    for _, variable in ipairs(variables) do
      for _, norm in ipairs(norms) do
        entries[#entries + 1] = { family = family, variable = variable, norm = norm }
      end
    end
  end
  return entries
end

---@param runs Run[]
---@param paper Printed
---@param variable string
---@return number[] how far each order lies from the paper's; NaN where there is none
function refinement.order_gaps(runs, paper, variable)
  return util.map(refinement.entries(runs, { variable }, refinement.NORMS), function(entry)
    local ours = entry.family:fit(variable, entry.norm) or 0 / 0
    return math.abs(ours - paper.order(entry.family.runs[1], variable, entry.norm))
  end)
end

---A table that has ours, the paper's and their ratio for each norm.
---@param wording table its id, title and caption
---@param label string of its second column
---@param quantity string
---@param format string
---@return ReportTable
---@return fun(run: Run, place: any, pair: fun(norm: string): number?, number) add a row
local function side_by_side(wording, label, quantity, format)
  local columns, rows = { "scheme", label }, {}
  for _, norm in ipairs(refinement.NORMS) do
    local group = captions.symbol(norm) .. " " .. quantity
    util.extend(columns, { { group = group, label = "ours", format = format },
      { group = group, label = "paper", format = format },
      { group = group, label = "ratio", format = "%.2f" } })
  end
  return util.merged(wording, { columns = columns, rows = rows }), function(run, place, pair)
    rows[#rows + 1] = { families.scheme(run), place }
    for _, norm in ipairs(refinement.NORMS) do
      local ours, printed = pair(norm)
      util.extend(rows[#rows], { ours or "", printed, ours and ours / printed or "" })
    end
  end
end

---@param t Study
---@param runs Run[]
---@param paper Printed
---@param wording table
function refinement.table_errors(t, runs, paper, wording)
  local source, add = side_by_side(wording, "Nx", "error", "%.2e")
  for _, run in ipairs(runs) do
    add(run, run.cells[1], function(norm)
      return run:error(paper.variable, norm), paper.error(run, norm)
    end)
  end
  t:table(source)
end

---The orders between neighbouring meshes; the paper's follow from its errors.
---@param t Study
---@param runs Run[]
---@param paper Printed
---@param wording table
function refinement.table_pairwise(t, runs, paper, wording)
  local source, add = side_by_side(wording, "Nx", "order", "%.2f")
  for _, family in ipairs(families.of(runs)) do
    for i = 2, #family.runs do
      local run = family.runs[i]
      add(run, family.runs[i - 1].cells[1] .. " to " .. run.cells[1], function(norm)
        return family:pairwise(paper.variable, norm)[i],
          orders.pairwise(family.widths, refinement.printed_errors(family, paper, norm))[i]
      end)
    end
  end
  t:table(source)
end

---The least-squares orders of these variables.
---@param t Study
---@param runs Run[]
---@param paper Printed
---@param variables string[]
---@param wording table
function refinement.table_orders(t, runs, paper, variables, wording)
  local source, add = side_by_side(wording, "variable", "order", "%.2f")
  for _, family in ipairs(families.of(runs)) do
    for _, variable in ipairs(variables) do
      add(family.runs[1], captions.symbol(variable), function(norm)
        return family:fit(variable, norm), paper.order(family.runs[1], variable, norm)
      end)
    end
  end
  t:table(source)
end

---@param t Study
---@param runs Run[]
---@param paper Printed
---@param norm string
---@param id string
function refinement.plot(t, runs, paper, norm, id)
  t:plot_convergence(runs, paper.variable, norm, { id = id,
    caption = "Filled markers are ours, with their least-squares lines; open ones are the paper's.",
    series = util.map(families.of(runs), function(family)
      return { x = family.widths, y = refinement.printed_errors(family, paper, norm),
        style = "points", group = family.label }
    end) })
end

return refinement
