-- The record of a reproduction, from stored studies and what an earlier record adds to them.
local claims = require "dropbench.reproduction.claims"
local evidence = require "dropbench.reproduction.evidence"
local failure = require "dropbench.base.failure"
local ledger = require "dropbench.reproduction.ledger"
local lines = require "dropbench.reproduction.lines"
local plates = require "dropbench.reproduction.plates"
local util = require "dropbench.base.util"
local verdicts = require "dropbench.reproduction.verdicts"

local compose = {}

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
---@param of { where: string, says: string?, studies: (string|string[])[]? } a claim or a plate
---@param case string
---@param stock Stock
---@return table?
local function standing(earlier, fresh, of, case, stock)
  local choices = util.map(of.studies or {}, function(each) return evidence.ids(each, case) end)
  local place = place_of(earlier, choices)
  if place >= place_of(fresh, choices) then return fresh end
  local ids = choices[place]
  local absent = util.filter(ids, function(id) return not stock.studies[id] end)
  if #absent > 0 and #absent < #ids then
    failure.input("%s%s rests on %s together; give the results of %s too", of.where,
      of.says and (" ('%s')"):format(of.says) or "", table.concat(ids, " and "),
      table.concat(absent, " and "))
  end
  return #absent > 0 and util.merged(earlier, { studies = ids }) or fresh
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

---Settles which result of each study counts, and takes the others out of the stock.
---@param stock Stock
---@param cases Shipped
---@param earlier LedgerEntry[]
---@param warn fun(text: string, ...: any)
---@return LedgerEntry[] by id
local function settle_studies(stock, cases, earlier, warn)
  local by_id = {}
  for _, entry in ipairs(earlier) do
    local id, given = entry.id, stock.studies[entry.id]
    local lesser = given and (given.quick and not entry.quick and "of a higher tier"
      or given.started < entry.started and "that is later")
    if lesser then
      warn("a stored %s does not count: the reproduction has a result %s", id, lesser)
      stock.studies[id] = nil
    end
    if cases:find(id) then
      by_id[id], stock.elsewhere[id] = entry, true
    elseif not given then
      warn("%s is dropped: no shipped case has that study", id)
    end
  end
  for id, study in pairs(stock.studies) do by_id[id] = ledger.entry(study) end
  return util.map(util.sorted_keys(by_id), function(id) return by_id[id] end)
end

---@param before Line[]
---@param after Line[]
---@param warn fun(text: string, ...: any)
local function warn_of_lost_verdicts(before, after, warn)
  for _, line in ipairs(before) do
    local now = part_for(after, { where = line.where, says = line.claim })
    if line.verdict ~= "not_run" and (not now or now.verdict == "not_run") then
      warn("the verdict on '%s' is dropped: %s", line.claim,
        now and "the results that count lack its checks" or "no claim has those words")
    end
  end
end

---@param stock Stock
---@param cases Shipped
---@param earlier Record?
---@return Record
---@return table<table, table[]> figures by their part of the record, whose pictures they will be
---@return string[] warnings
function compose.record(stock, cases, earlier)
  earlier = earlier or { claims = {}, studies = {} }
  local undrawn, warnings = {}, {}
  local function warn(text, ...) warnings[#warnings + 1] = text:format(...) end
  local function to_draw(part, figures)
    undrawn[part] = figures
    return part
  end
  local made = { claims = {}, plates = {},
    studies = settle_studies(stock, cases, earlier.studies, warn) }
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
      local fresh = figures and to_draw({ where = plate.where,
        studies = util.map(studies, function(study) return study.id end) }, figures)
      made.plates[#made.plates + 1] = standing(part_for(earlier.plates, plate), fresh, plate,
        section.case, stock)
    end
  end
  local figure, source = plates.overview(claims.overview, stock), { claims.overview.study }
  made.overview = standing(earlier.overview, figure and to_draw({ studies = source }, { figure }),
    { where = "the overview", studies = source }, "", stock)
  warn_of_lost_verdicts(earlier.claims, made.claims, warn)
  return made, undrawn, warnings
end

return compose
