-- The compact reproduction of the paper: a verdict on each of its claims, its tables beside ours,
-- and our figures, drawn from stored results. It never solves.
local Folder = require "dropbench.report.folder"
local claims = require "dropbench.reproduction.claims"
local compose = require "dropbench.reproduction.compose"
local departures = require "dropbench.reproduction.departures"
local evidence = require "dropbench.reproduction.evidence"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local ledger = require "dropbench.reproduction.ledger"
local page = require "dropbench.reproduction.page"
local paper_tables = require "dropbench.reproduction.tables"
local plates = require "dropbench.reproduction.plates"
local published = require "dropbench.reproduction.published"
local record = require "dropbench.reproduction.record"
local shipped = require "dropbench.reproduction.shipped"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"

local reproduction = { FORMAT = "dropbench-reproduction", VERSION = 1 }

---Refuses a folder in which the reproduction would replace something else.
---@param out_dir string
---@return Record? the earlier one
function reproduction.check_folder(out_dir)
  local path = out_dir .. "/" .. page.NAME
  if files.is_file(path) and files.read_text(path):sub(1, #page.MARK) ~= page.MARK then
    failure.input("%s is not a reproduction, and was kept; choose another folder", path)
  elseif files.is_file(out_dir .. "/results.json") then
    failure.input("%s holds a report; choose another folder for the reproduction", out_dir)
  end
  return record.read(out_dir)
end

---The record may be all that is left of days of runs.
---@param earlier Record?
---@param stock Stock
---@param out_dir string
local function refuse_to_drop_studies(earlier, stock, out_dir)
  local lost = util.filter(earlier and earlier.studies or {}, function(study)
    return not stock.studies[study.id]
  end)
  if #lost > 0 then
    failure.input("the reproduction in %s has %s, which the sources lack; keep all with --merge, "
      .. "or delete the folder to start anew", out_dir,
      lost[1].id .. (#lost > 1 and (" and %d more"):format(#lost - 1) or ""))
  end
end

---@param made Record
---@return Picture[] those that are drawn so far
local function pictures_of(made)
  local pictures = {}
  for _, part in ipairs(record.parts(made)) do util.extend(pictures, part.pictures or {}) end
  return pictures
end

---Clears the folder of all but the pictures that stand, and draws the others.
---@param made Record
---@param undrawn table<table, table[]>
---@param out_dir string
---@return ReportFolder
local function draw_pictures(made, undrawn, out_dir)
  local kept = {}
  for _, picture in ipairs(pictures_of(made)) do
    kept[#kept + 1] = picture.path
    kept[#kept + 1] = picture.data
  end
  local folder = Folder.open(out_dir, kept)
  for _, part in ipairs(record.parts(made)) do
    local figures = undrawn[part]
    if figures then
      part.pictures = part == made.overview and { plates.draw_overview(folder, figures[1]) }
        or plates.draw(folder, part.where, figures)
    end
  end
  return folder
end

---@param made Record
---@param parts table[]
---@return LedgerEntry[] those on which any of the parts rests
local function studies_behind(made, parts)
  return util.filter(made.studies, function(study)
    return util.any(parts, function(part) return util.index_of(part.studies, study.id) end)
  end)
end

---@param made Record
---@param section Section
---@param cases Shipped
---@return Chapter
local function chapter_of(made, section, cases)
  local function among(parts, wanted)
    return util.filter(parts, function(part)
      return util.any(wanted or {}, function(each) return compose.is_part_for(part, each) end)
    end)
  end
  return { section = section, lines = among(made.claims, section.claims),
    plates = util.map(among(made.plates, section.plates), function(plate)
      return util.merged(plate,
        { studies = studies_behind(made, { plate }), command = cases:command(plate.studies) })
    end) }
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

---@param folder ReportFolder
---@param made Record
---@param cases Shipped
local function write_page(folder, made, cases)
  local used = studies_behind(made, util.extend(util.merged(made.claims), made.plates))
  local function among(ids) return studies_behind(made, { { studies = ids } }) end
  local orders, table1 = paper_tables.orders(published.orders(among(published.TABLE_1)))
  local errors, pairwise, table2 = paper_tables.errors(published.errors(among(published.TABLE_2)))
  local studies, builds = ledger.provenance(used)
  folder:write(page.NAME, page.render {
    overview = made.overview and made.overview.pictures[1],
    chapters = util.map(claims.sections, function(each) return chapter_of(made, each, cases) end),
    orders = orders, errors = errors, pairwise = pairwise,
    departures = util.filter(departures.ALL, function(departure)
      return util.any(used, function(study)
        return util.index_of(study.departures, departure.name)
      end)
    end),
    misses = ledger.misses(made.studies), stored = #made.studies,
    studies = studies, builds = builds,
    files = write_csv(folder, {
      table1 = table1, table2 = table2, claims = ledger.claims(made.claims),
      checks = ledger.checks(made.claims), studies = ledger.studies(made.studies),
    }),
  })
end

---@param stock Stock
---@param made Record
---@return string[]
local function warnings_of(stock, made)
  local warnings = util.map(util.sorted_keys(stock.refused), function(id)
    return ("a stored %s does not count: %s"):format(id, stock.refused[id])
  end)
  local missing = util.filter(pictures_of(made), function(picture) return picture.missing end)
  warnings[#warnings + 1] = missing[1]
    and ("%d of the figures could not be drawn: %s"):format(#missing, missing[1].missing)
  return warnings
end

---Writes the reproduction into a folder, in place of any earlier one.
---@param documents table[] results documents, of any commits
---@param out_dir string
---@param merge boolean? keeps what the earlier one drew from other studies
---@return { page: string, claims: Line[], failed: boolean } outcome `failed` if a stored check did
---@return string[] warnings
function reproduction.write(documents, out_dir, merge)
  local stock, cases = evidence.collect(documents), shipped.new()
  local earlier = reproduction.check_folder(out_dir)
  if not merge then
    refuse_to_drop_studies(earlier, stock, out_dir)
  elseif not earlier and files.is_file(out_dir .. "/" .. page.NAME) then
    failure.input("%s has a reproduction without its %s, so --merge cannot keep its lines",
      out_dir, record.FILE)
  end
  local made, undrawn, warnings = compose.record(stock, cases, merge and earlier or nil)
  local folder = draw_pictures(made, undrawn, out_dir)
  record.write(folder, made)
  write_page(folder, made, cases)
  for _, line in ipairs(made.claims) do line.checks = nil end
  return { page = folder:path(page.NAME), claims = made.claims,
    failed = util.any(made.studies, function(study) return study.counts.fail > 0 end) },
    util.extend(warnings, warnings_of(stock, made))
end

return reproduction
