-- The paper's two tables with our values beside its own: to read, and with every digit for CSV.
local captions = require "dropbench.problem.captions"
local csv = require "dropbench.base.csv"
local listing = require("dropbench.report.tables").new
local number = require "dropbench.base.number"
local orders = require "dropbench.maths.orders"
local system = require "dropbench.native.system"

local tables = { CASE = "droplet-convergence" }

local ABSENT, MISSED = "–", " ✗"
local NORMS = { "L1", "L2", "Linf" }

---@class Comparison
---@field scheme string
---@field norm string
---@field variable string?
---@field nx integer?
---@field paper number
---@field paper_order number? from the mesh before
---@field ours number? nil if it was not run, or has no value
---@field verdict string? of its check, if that is stored

---@param name string
---@return table[]
local function rows(name)
  return csv.read(("%s/published/chiocchetti-%s.csv"):format(system.paths().reference, name))
end

---@param cell { scheme: string, norm: string, variable: string?, nx: integer? }
---@return string
local function key_of(cell)
  return ("%s %s %s %s"):format(cell.scheme, cell.norm, cell.variable, cell.nx)
end

---@param studies StudyEntry[]? of two with the same check, one that is not reduced counts
---@return Comparison[] table1
---@return Comparison[] table2 by scheme, mesh and norm
function tables.comparisons(studies)
  local by_cell, first, second = {}, {}, {}
  for _, study in ipairs(studies or {}) do
    for _, check in ipairs(study.checks) do
      local key = key_of(check.cell)
      by_cell[key] = study.reduced and by_cell[key] or check
    end
  end
  local function add(list, entry)
    local check = by_cell[key_of(entry)] or {}
    entry.ours, entry.verdict = number.is_finite(check.value) and check.value or nil, check.verdict
    list[#list + 1] = entry
  end
  for _, row in ipairs(rows "table1-orders") do
    add(first, { scheme = row.scheme, norm = row.norm, variable = row.variable, paper = row.order })
  end
  for _, row in ipairs(rows "table2-errors") do
    for _, norm in ipairs(NORMS) do
      add(second, { scheme = row.scheme, nx = row.nx, norm = norm, paper = row[norm:lower()],
        paper_order = row["order_" .. norm:lower()] })
    end
  end
  return first, second
end

---@param value number?
---@param format string
---@return string
local function shown(value, format)
  return value and (format:format(value):gsub("e%-0?", "e−")) or ABSENT
end

---@param entry Comparison
---@param format string
---@return string such as "4.3 (4.2)"
local function cell(entry, format)
  return ("%s (%s)%s"):format(shown(entry.ours, format), shown(entry.paper, format),
    (entry.verdict or "pass") ~= "pass" and MISSED or "")
end

---@param entry Comparison
---@return string
local function status(entry) return entry.verdict or "not run" end

---@param entries Comparison[]
---@return ReportTable readable
---@return ReportTable full
function tables.orders(entries)
  local readable = listing { "Scheme", "Norm" }
  local full = listing { "scheme", "norm", "variable", "ours", "paper", "check" }
  local row_of = {}
  for i, entry in ipairs(entries) do
    local key = entry.scheme .. entry.norm
    if not row_of[key] then
      row_of[key] = { entry.scheme, captions.symbol(entry.norm) }
      table.insert(readable.rows, row_of[key])
    end
    table.insert(row_of[key], cell(entry, "%.1f"))
    readable.columns[#row_of[key]] = { label = captions.symbol(entry.variable), format = "%s" }
    full.rows[i] = { entry.scheme, entry.norm, entry.variable, entry.ours or "", entry.paper,
      status(entry) }
  end
  return readable, full
end

---@param before Comparison on the mesh before
---@param entry Comparison
---@return number? ours between the two
local function pairwise_order(before, entry)
  return before.ours and entry.ours
    and orders.pairwise({ 1 / before.nx, 1 / entry.nx }, { before.ours, entry.ours })[2] or nil
end

---@param quantity string
---@return ReportTable with a column for each norm
local function by_norm(quantity)
  local made = listing { "Scheme", "Nx" }
  for _, norm in ipairs(NORMS) do
    table.insert(made.columns, { label = captions.symbol(norm) .. " " .. quantity, format = "%s" })
  end
  return made
end

---Adds a cell to the last row, or to a new one for the first norm.
---@param into ReportTable
---@param entry Comparison
---@param mesh string|integer
---@param content string
local function add(into, entry, mesh, content)
  if entry.norm == NORMS[1] then table.insert(into.rows, { entry.scheme, mesh }) end
  table.insert(into.rows[#into.rows], content)
end

---@param entries Comparison[]
---@return ReportTable errors
---@return ReportTable pairwise the orders between neighbouring meshes
---@return ReportTable full
function tables.errors(entries)
  local errors, pairwise = by_norm("error"), by_norm("order")
  local full = listing { "scheme", "nx", "norm", "error ours", "error paper", "order ours",
    "order paper", "check" }
  for i, entry in ipairs(entries) do
    local before = entry.paper_order and entries[i - #NORMS]
    local order = before and pairwise_order(before, entry)
    add(errors, entry, entry.nx, cell(entry, "%.2e"))
    if before then
      add(pairwise, entry, ("%d to %d"):format(before.nx, entry.nx),
        cell({ ours = order, paper = entry.paper_order }, "%.2f"))
    end
    full.rows[i] = { entry.scheme, entry.nx, entry.norm, entry.ours or "", entry.paper, order or "",
      entry.paper_order or "", status(entry) }
  end
  return errors, pairwise, full
end

return tables
