-- The record of a reproduction, from stored studies and what an earlier record adds to them.
local claims = require "dropbench.reproduction.claims"
local evidence = require "dropbench.reproduction.evidence"
local failure = require "dropbench.failure"
local ledger = require "dropbench.reproduction.ledger"
local lines = require "dropbench.reproduction.lines"
local plates = require "dropbench.reproduction.plates"
local published = require "dropbench.reproduction.published"
local util = require "dropbench.util"
local verdicts = require "dropbench.reproduction.verdicts"

local compose = {}

-- The quick tier has some rows of Table 2, but its orders are not those of Table 1.
local TABLES_CASE = "droplet-convergence"
local TABLE_1, TABLE_2 = { "dg", "weno" }, { "coarse", "dg", "weno" }
local TABLES_STUDIES = { TABLE_1, "dg", "weno", "coarse" }

---@param studies Evidence[]
---@return string[]
local function ids_of(studies) return util.map(studies, function(study) return study.id end) end

---@param part { studies: string[] }?
---@param choices string[][] ids of studies, the fullest first
---@return number the first on which the part rests, or infinity
local function place_of(part, choices)
  for place, ids in ipairs(part and choices or {}) do
    if not util.any(ids, function(id) return not util.index_of(part.studies, id) end) then
      return place
    end
  end
  return math.huge
end

---An earlier part stands if it rests on fuller studies than the fresh one, and none of those has
---been run again.
---@param earlier table?
---@param fresh table?
---@param of { where: string, studies: (string|string[])[]? } a claim or a plate
---@param case string
---@param stock Stock
---@return table? one of the two
local function standing(earlier, fresh, of, case, stock)
  local choices = util.map(of.studies or {}, function(each) return evidence.ids(each, case) end)
  local place = place_of(earlier, choices)
  if place >= place_of(fresh, choices) then return fresh end
  local absent = util.filter(choices[place], function(id) return not stock.studies[id] end)
  if #absent > 0 and #absent < #choices[place] then
    failure.input("%s rests on %s together; give the results of %s too", of.where,
      table.concat(choices[place], " and "), table.concat(absent, " and "))
  end
  return #absent > 0 and earlier or fresh
end

---@param part table of a record
---@param of Claim|Plate
---@return boolean
function compose.is_part_for(part, of) return part.where == of.where and part.claim == of.says end

---@param parts table[]?
---@param of Claim|Plate
---@return table?
local function part_for(parts, of)
  return util.filter(parts or {}, function(part) return compose.is_part_for(part, of) end)[1]
end

---@param stock Stock
---@return table
local function paper_tables(stock)
  local function among(names) return evidence.among(stock, evidence.ids(names, TABLES_CASE)) end
  return { orders = published.orders(among(TABLE_1)), errors = published.errors(among(TABLE_2)),
    studies = ids_of(among(TABLE_2)) }
end

---@param stock Stock
---@param earlier LedgerEntry[]
---@return LedgerEntry[] by id
local function all_studies(stock, earlier)
  local by_id = {}
  for _, entry in ipairs(earlier) do by_id[entry.id] = entry end
  for id, study in pairs(stock.studies) do by_id[id] = ledger.entry(study) end
  return util.map(util.sorted_keys(by_id), function(id) return by_id[id] end)
end

---Fresh plates have `figures` in place of their `pictures`: nothing is drawn yet.
---@param stock Stock
---@param cases Shipped
---@param earlier Record?
---@return Record
function compose.record(stock, cases, earlier)
  earlier = earlier or { studies = {} }
  for _, entry in ipairs(earlier.studies) do stock.elsewhere[entry.id] = true end
  local made = { claims = {}, plates = {}, studies = all_studies(stock, earlier.studies) }
  for _, section in ipairs(claims.sections) do
    for _, claim in ipairs(section.claims) do
      local judgement = verdicts.judge(claim, section.case, stock)
      local fresh = util.merged(lines.of(judgement, cases, stock),
        { checks = ledger.check_rows(judgement) })
      made.claims[#made.claims + 1] = standing(part_for(earlier.claims, claim), fresh, claim,
        section.case, stock)
    end
    for _, plate in ipairs(section.plates or {}) do
      local figures, studies = plates.choose(plate, section.case, stock)
      local fresh = figures
        and { where = plate.where, figures = figures, studies = ids_of(studies) }
      made.plates[#made.plates + 1] = standing(part_for(earlier.plates, plate), fresh, plate,
        section.case, stock)
    end
  end
  local figure, source = plates.overview(claims.overview, stock), { claims.overview.study }
  made.overview = standing(earlier.overview, figure and { figures = { figure }, studies = source },
    { where = "the overview", studies = source }, "", stock)
  made.tables = standing(earlier.tables, paper_tables(stock),
    { where = "Table 2", studies = TABLES_STUDIES }, TABLES_CASE, stock)
  return made
end

return compose
