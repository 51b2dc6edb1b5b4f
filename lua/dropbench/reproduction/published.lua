-- The paper's printed values, from reference/published, each beside the stored check of ours.
local captions = require "dropbench.problem.captions"
local csv = require "dropbench.base.csv"
local evidence = require "dropbench.reproduction.evidence"
local number = require "dropbench.base.number"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local published = { NORMS = { "L1", "L2", "Linf" } }

-- The quick tier has some rows of Table 2, but its orders are not those of Table 1.
published.TABLE_1 = { "droplet-convergence/dg", "droplet-convergence/weno" }
published.TABLE_2 = { "droplet-convergence/coarse", table.unpack(published.TABLE_1) }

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

---@alias Checked { id: string, checks: Check[] } a stored study, or what a record keeps of one

---@param study Evidence
---@return { name: string, verdict: string, value: any }[] what the two tables need of its checks
function published.tabled_checks(study)
  if not util.index_of(published.TABLE_2, study.id) then return {} end
  local found = evidence.named(study.checks, "name", "P?P?: order of * in L*")
  return util.map(util.extend(found, evidence.named(study.checks, "name", "*²: L* error of α1")),
    function(check) return { name = check.name, verdict = check.verdict, value = check.value } end)
end

---@param studies Checked[] of which the last with a check counts
---@return fun(name: string, entry: table): Comparison which adds ours to an entry
local function pairing(studies)
  local by_name = {}
  for _, check in ipairs(evidence.checks(studies, "*")) do by_name[check.name] = check end
  return function(name, entry)
    local check = by_name[name] or {}
    local ours = number.read(check.value)
    entry.ours, entry.verdict = number.is_finite(ours) and ours or nil, check.verdict
    return entry
  end
end

---@param studies Checked[]
---@return Comparison[] Table 1
function published.orders(studies)
  local paired = pairing(studies)
  return util.map(rows "table1-orders", function(row)
    return paired(("%s: order of %s in %s"):format(row.scheme, captions.symbol(row.variable),
      captions.symbol(row.norm)),
      { scheme = row.scheme, norm = row.norm, variable = row.variable, paper = row.order })
  end)
end

---@param studies Checked[]
---@return Comparison[] Table 2, by scheme, mesh and norm
function published.errors(studies)
  local paired, entries = pairing(studies), {}
  for _, row in ipairs(rows "table2-errors") do
    for _, norm in ipairs(published.NORMS) do
      local name = ("%s on %d²: %s error of α1"):format(row.scheme, row.nx, captions.symbol(norm))
      entries[#entries + 1] = paired(name, {
        scheme = row.scheme, nx = row.nx, norm = norm, paper = row[norm:lower()],
        paper_order = row["order_" .. norm:lower()],
      })
    end
  end
  return entries
end

---@param degree integer
---@return number k_N
function published.step_factor(degree)
  return util.filter(rows "step-factors", function(row) return row.degree == degree end)[1].factor
end

---@param p table<string, any> the parameters of a run of droplet-transport
---@return number|string|nil the cycles that it lasts in the paper
function published.survival(p)
  for _, row in ipairs(rows "transport-survival") do
    if row.dim == p.dim and row.cells == p.cells and row.model == p.model then return row.cycles end
  end
end

return published
