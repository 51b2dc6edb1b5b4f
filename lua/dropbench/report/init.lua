-- The report: a page with its tables and figures, drawn from a results document alone.
local Folder = require "dropbench.report.folder"
local document = require "dropbench.report.document"
local escape = require "dropbench.report.escape"
local exhibits = require "dropbench.report.exhibits"
local page = require "dropbench.report.page"
local util = require "dropbench.base.util"

local report = {}

---Writes every table and figure that is not yet made.
---@param results table
---@param folder ReportFolder
---@param made table<table, Exhibit> by table or figure of the document
---@return string[] warnings one for each reason that something is missing
local function write_exhibits(results, folder, made)
  local lost = {}
  local function write(kind, source, case, study)
    local id = tostring(source.id or source.title or kind)
    local name = (case.name or "") .. "-" .. id
    local exhibit = made[source] or kind == "figure" and exhibits.figure(folder, source, name)
      or exhibits.table(folder, source, name, study.reduced)
    made[source] = exhibit
    if exhibit.missing then
      table.insert(lost, { name = ("%s '%s'"):format(kind, id), reason = exhibit.missing })
    end
  end
  for case, study in document.studies(results) do
    for _, source in ipairs(study.tables or {}) do write("table", source, case, study) end
    for _, source in ipairs(study.figures or {}) do write("figure", source, case, study) end
  end
  return util.map(util.grouped(lost, function(each) return each.reason end), function(group)
    local others = #group > 1 and (" and %d more are"):format(#group - 1) or " is"
    return escape.line(("%s%s missing: %s"):format(group[1].name, others, group.key))
  end)
end

---For a document that grows: a function that does what report.write does each time it is called,
---but makes each table and figure only once.
---@param out_dir string
---@return fun(results: table): string, string[]
function report.writer(out_dir)
  local folder, made = nil, {}
  return function(results)
    document.check(results)
    folder = folder or Folder.open(out_dir)
    local warnings = write_exhibits(results, folder, made)
    local name = folder:page_name()
    folder:write(name, page.render(results, made, warnings))
    if name ~= "index.html" then
      warnings[#warnings + 1] = ("%s is not a dropbench report and was kept; the report is %s")
        :format(folder:path("index.html"), name)
    end
    return folder:path(name), warnings
  end
end

---Writes the report into a folder, in place of any earlier one. A document that cannot be read, or
---a folder that cannot be written, is an input error; a missing figure is only a warning.
---@param results table a results document
---@param out_dir string
---@return string path of the page
---@return string[] warnings
function report.write(results, out_dir)
  return report.writer(out_dir)(results)
end

---Writes a page with no tables or figures in place of the folder's, and leaves their files alone.
---@param out_dir string
---@param results table
function report.replace_page(out_dir, results)
  local folder = Folder.as_it_is(out_dir)
  folder:write(folder:page_name(), page.render(results, {}, {}))
end

return report
