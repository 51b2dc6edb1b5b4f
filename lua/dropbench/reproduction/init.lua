-- A reproduction: a verdict on each claim of the paper, or of a user's cases, with their figures.
-- It is drawn from stored results, and never solves.
local Folder = require "dropbench.report.folder"
local evidence = require "dropbench.reproduction.evidence"
local failure = require "dropbench.base.failure"
local figures = require "dropbench.reproduction.figures"
local files = require "dropbench.base.files"
local merge = require "dropbench.reproduction.merge"
local page = require "dropbench.reproduction.page"
local record = require "dropbench.reproduction.record"
local subject = require "dropbench.reproduction.subject"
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
  for _, part in ipairs(made.figures) do util.extend(pictures, part.pictures or {}) end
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
  for _, set in ipairs(made.figures) do
    set.pictures = set.pictures or figures.draw(folder, set, undrawn[set])
  end
  return folder
end

---@param documents table[]
---@param earlier Record?
---@param merging boolean?
---@param out_dir string
---@return PageSubject
local function subject_of(documents, earlier, merging, out_dir)
  local own, held = evidence.own_chapters(documents), earlier and earlier.cases
  if earlier and documents[1] and (own[1] == nil) ~= (held == nil) then
    failure.input("%s holds the reproduction of %s, and these results are not for it; choose "
      .. "another folder with --out", out_dir, held and "your own cases" or "the paper")
  end
  own = util.extend(util.merged(merging and held or {}), own)
  return own[1] and subject.own(own) or subject.paper()
end

---@param stock Stock
---@param made Record
---@return string[]
local function warnings_of(stock, made)
  local warnings = util.map(util.sorted_keys(stock.refused), function(id)
    return ("a stored %s does not count: %s"):format(id, stock.refused[id])
  end)
  for _, id in ipairs(util.sorted_keys(stock.studies)) do
    warnings[#warnings + 1] = stock.studies[id].outdated and ("%s was judged by another version of "
      .. "its script, and its lines have the bands of that version"):format(id) or nil
  end
  for _, study in ipairs(made.studies) do
    warnings[#warnings + 1] = study.counts.fail > 0
      and ("%s has failed checks, which the end of the page lists"):format(study.id) or nil
  end
  local missing = util.filter(pictures_of(made), function(picture) return picture.missing end)
  warnings[#warnings + 1] = missing[1]
    and ("%d of the figures could not be drawn: %s"):format(#missing, missing[1].missing)
  return warnings
end

---Writes the reproduction into a folder, in place of any earlier one.
---@param documents table[] results documents, of any commits
---@param out_dir string
---@param merging boolean? keeps what the earlier one drew from other studies
---@return { page: string, claims: Line[], failed: boolean } outcome `failed` if a stored check did
---@return string[] warnings
function reproduction.write(documents, out_dir, merging)
  local earlier = reproduction.check_folder(out_dir)
  local about = subject_of(documents, earlier, merging, out_dir)
  local stock = evidence.collect(documents, about)
  if not merging then
    refuse_to_drop_studies(earlier, stock, out_dir)
  elseif not earlier and files.is_file(out_dir .. "/" .. page.NAME) then
    failure.input("%s has a reproduction without its %s, so --merge cannot keep its lines",
      out_dir, record.FILE)
  end
  local made, undrawn, warnings = merge.record(stock, about, merging and earlier or nil)
  local folder = draw_pictures(made, undrawn, out_dir)
  record.write(folder, made)
  page.write(folder, made, about)
  for _, line in ipairs(made.claims) do line.checks = nil end
  return { page = folder:path(page.NAME), claims = made.claims,
    failed = util.any(made.studies, function(study) return study.counts.fail > 0 end) },
    util.extend(warnings, warnings_of(stock, made))
end

return reproduction
