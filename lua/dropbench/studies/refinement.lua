-- Runs under refinement: beside the errors and orders that a paper prints, or against each other.
local captions = require "dropbench.problem.captions"
local csv = require "dropbench.base.csv"
local families = require "dropbench.run.families"
local orders = require "dropbench.maths.orders"
local util = require "dropbench.base.util"

local refinement = { NORMS = { "L1", "L2", "Linf" } }

---@class Printed what a paper gives
---@field variable string whose errors it prints
---@field runs fun(scheme: "dg"|"weno"): table[] the parameters of those rows of its errors
---@field error fun(run: Run, norm: string): number
---@field order fun(run: Run, variable: string, norm: string): number of that run's family

---@param variable string
---@param errors table[] rows with scheme, nx, l1, l2 and linf
---@param fitted table[] rows with scheme, variable, norm and order
---@return Printed
function refinement.printed(variable, errors, fitted)
  local paper = { variable = variable }
  function paper.runs(scheme)
    local runs = {}
    for _, row in ipairs(errors) do
      local n, m = row.scheme:match "^P(%d)P(%d)$"
      if scheme == (n == m and "dg" or "weno") then
        table.insert(runs, { scheme = scheme, degree = tonumber(m), cells = row.nx })
      end
    end
    return runs
  end
  function paper.error(run, norm)
    return csv.row(errors, { scheme = families.scheme(run), nx = run.cells[1] })[norm:lower()]
  end
  function paper.order(run, name, norm)
    return csv.row(fitted, { scheme = families.scheme(run), variable = name, norm = norm }).order
  end
  return paper
end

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

---@param runs Run[]
---@param name string of a result
---@return table[] the series of a figure: that result against cell width, for each family
function refinement.curves(runs, name)
  return util.map(families.of(runs), function(family)
    return { label = family.label, x = family.widths, style = "linespoints",
      y = util.map(family.runs, function(run) return run[name] or 0 / 0 end) }
  end)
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

---@param label string of the second column
---@param quantity string
---@param formats string[] of ours and of the paper's
---@return table a table with no rows yet
---@return fun(first: any, second: any, values: fun(norm: string): number?, number) adds one
local function side_by_side(label, quantity, formats)
  local made = { columns = { "scheme", label }, rows = {} }
  for _, norm in ipairs(refinement.NORMS) do
    local group = captions.symbol(norm) .. " " .. quantity
    util.extend(made.columns, { { group = group, label = "ours", format = formats[1] },
      { group = group, label = "paper", format = formats[2] },
      { group = group, label = "ratio", format = "%.2f" } })
  end
  return made, function(first, second, values)
    local row = { first, second }
    for _, norm in ipairs(refinement.NORMS) do
      local ours, printed = values(norm)
      util.extend(row, { ours or "", printed, ours and ours / printed or "" })
    end
    table.insert(made.rows, row)
  end
end

---Ours beside the paper's: the errors, the orders between meshes, and the least-squares orders.
---@param runs Run[]
---@param paper Printed
---@param variables string[] of the last
---@return table errors
---@return table pairwise
---@return table fitted
function refinement.tables(runs, paper, variables)
  local errors, add_errors = side_by_side("Nx", "error", { "%.2e", "%.2e" })
  local pairwise, add_pairwise = side_by_side("Nx", "order", { "%.2f", "%.2f" })
  local fitted, add_fitted = side_by_side("variable", "order", { "%.2f", "%.1f" })
  for _, family in ipairs(families.of(runs)) do
    local scheme = families.scheme(family.runs[1])
    for i, run in ipairs(family.runs) do
      add_errors(scheme, run.cells[1], function(norm)
        return run:error(paper.variable, norm), paper.error(run, norm)
      end)
      if i > 1 then
        add_pairwise(scheme, family.runs[i - 1].cells[1] .. " to " .. run.cells[1], function(norm)
          return family:pairwise(paper.variable, norm)[i],
            orders.pairwise(family.widths, refinement.printed_errors(family, paper, norm))[i]
        end)
      end
    end
    for _, variable in ipairs(variables) do
      add_fitted(scheme, captions.symbol(variable), function(norm)
        return family:fit(variable, norm), paper.order(family.runs[1], variable, norm)
      end)
    end
  end
  return errors, pairwise, fitted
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
