-- The compact reproduction of the paper: a verdict on each of its claims, its tables beside ours,
-- and our figures, drawn from stored results. It never solves.
local Folder = require "dropbench.report.folder"
local claims = require "dropbench.reproduction.claims"
local departures = require "dropbench.reproduction.departures"
local evidence = require "dropbench.reproduction.evidence"
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local ledger = require "dropbench.reproduction.ledger"
local lines = require "dropbench.reproduction.lines"
local page = require "dropbench.reproduction.page"
local paper_tables = require "dropbench.reproduction.tables"
local plates = require "dropbench.reproduction.plates"
local shipped = require "dropbench.reproduction.shipped"
local tables = require "dropbench.report.tables"
local util = require "dropbench.util"
local verdicts = require "dropbench.reproduction.verdicts"

local reproduction = { FORMAT = "dropbench-reproduction", VERSION = 1 }

-- The quick tier has some rows of Table 2, but its orders are not those of Table 1.
local TABLE_1 = { "droplet-convergence/dg", "droplet-convergence/weno" }
local TABLE_2 = { "droplet-convergence/coarse", table.unpack(TABLE_1) }

---Refuses a folder in which the reproduction would replace something else.
---@param out_dir string
function reproduction.check_folder(out_dir)
  local path = out_dir .. "/" .. page.NAME
  if files.is_file(path) and files.read(path):sub(1, #page.MARK) ~= page.MARK then
    failure.input("%s is not a reproduction, and was kept; choose another folder", path)
  elseif files.is_file(out_dir .. "/results.json") then
    failure.input("%s holds a report; choose another folder for the reproduction", out_dir)
  end
end

---@class Draft what the chapters add to, as they are written
---@field stock Stock
---@field cases Shipped
---@field folder ReportFolder
---@field judgements Judgement[]
---@field lines Line[]
---@field used table<string, boolean> the studies behind a verdict or a figure
---@field pictures Picture[]

---@param draft Draft
---@param section Section
---@return Chapter
local function write_chapter(draft, section)
  local chapter = { section = section, lines = {}, plates = {} }
  for i, claim in ipairs(section.claims) do
    local judgement = verdicts.judge(claim, section.case, draft.stock)
    chapter.lines[i] = lines.of(judgement, draft.cases, draft.stock)
    table.insert(draft.judgements, judgement)
    for _, study in ipairs(judgement.studies) do draft.used[study.id] = true end
  end
  util.extend(draft.lines, chapter.lines)
  for _, plate in ipairs(section.plates or {}) do
    local figures, studies = plates.choose(plate, section.case, draft.stock)
    if figures then
      local ids = util.map(studies, function(study) return study.id end)
      local pictures = plates.draw(draft.folder, plate, figures)
      table.insert(chapter.plates, { where = plate.where, pictures = pictures, studies = studies,
        command = draft.cases:command(ids) })
      util.extend(draft.pictures, pictures)
      for _, id in ipairs(ids) do draft.used[id] = true end
    end
  end
  return chapter
end

---@param folder ReportFolder
---@param sources table<string, ReportTable> by the stem of the file
---@return table<string, string> paths, by the stem with "_csv"
local function write_csv(folder, sources)
  local paths = {}
  for _, name in ipairs(util.sorted_keys(sources)) do
    paths[name .. "_csv"] = ("tables/%s.csv"):format(folder:claim("tables", name, { "csv" }))
    folder:write(paths[name .. "_csv"], tables.csv(sources[name]))
  end
  return paths
end

---@param draft Draft
---@return string[]
local function warnings_of(draft)
  local warnings = util.map(util.sorted_keys(draft.stock.refused), function(id)
    return ("a stored %s does not count: %s"):format(id, draft.stock.refused[id])
  end)
  local missing = util.filter(draft.pictures, function(picture) return picture.missing end)
  warnings[#warnings + 1] = missing[1]
    and ("%d of the figures could not be drawn: %s"):format(#missing, missing[1].missing)
  return warnings
end

---Writes the reproduction into a folder, in place of any earlier one.
---@param documents table[] results documents, of any commits
---@param out_dir string
---@return { page: string, claims: Line[], failed: boolean } outcome `failed` if a stored check did
---@return string[] warnings
function reproduction.write(documents, out_dir)
  reproduction.check_folder(out_dir)
  local stock = evidence.collect(documents)
  local draft = { stock = stock, cases = shipped.new(), folder = Folder.open(out_dir),
    judgements = {}, lines = {}, used = {}, pictures = {} }
  local figure = plates.overview(claims.overview, stock)
  local overview = figure and plates.draw_overview(draft.folder, figure)
  local chapters = util.map(claims.sections, function(each) return write_chapter(draft, each) end)

  local all = evidence.among(stock, util.sorted_keys(stock.studies))
  local used = evidence.among(stock, util.sorted_keys(draft.used))
  local orders, table1 = paper_tables.orders(evidence.among(stock, TABLE_1))
  local errors, pairwise, table2 = paper_tables.errors(evidence.among(stock, TABLE_2))
  local studies, builds = ledger.provenance(used)
  local content = {
    overview = overview, chapters = chapters, orders = orders, errors = errors, pairwise = pairwise,
    departures = util.map(departures.of(used), function(found) return found.departure end),
    misses = ledger.misses(all), stored = #all, studies = studies, builds = builds,
    files = write_csv(draft.folder, {
      table1 = table1, table2 = table2, claims = ledger.claims(draft.lines),
      checks = ledger.checks(draft.judgements), studies = ledger.studies(all),
    }),
  }
  draft.folder:write(page.NAME, page.render(content))
  local failed = #util.filter(evidence.checks(all, "*"), function(check)
    return check.verdict == "fail"
  end) > 0
  return { page = draft.folder:path(page.NAME), claims = draft.lines, failed = failed },
    warnings_of(draft)
end

return reproduction
