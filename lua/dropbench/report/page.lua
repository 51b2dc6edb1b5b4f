-- The HTML page: verdicts, then each study's notes, tables and figures, then build and machine.
local escape = require "dropbench.report.escape"
local html = require "dropbench.report.html"
local number = require "dropbench.base.number"
local tables = require "dropbench.report.tables"
local template = require "dropbench.report.template"
local util = require "dropbench.base.util"
local verdicts = require "dropbench.report.verdicts"

local page = {}

local WIDE_PICTURE = 640 -- pixels; a wider one gets a row of its own

---@param exhibit Exhibit
---@return string
local function file_links(exhibit)
  local links = util.map(exhibit.files, function(file) return html.link(file.path, file.label) end)
  return html.element("p", "files", table.concat(links, " · "))
end

---@param kind string
---@param exhibit Exhibit
---@return string
local function missing(kind, exhibit)
  return html.text("p", "missing", ("This %s is missing: %s."):format(kind, exhibit.missing))
end

---A table or figure may be shown out of its study, so it repeats the label "reduced".
---@param source table
---@param study table
---@return string
local function caption(source, study)
  return html.element("figcaption", nil, { html.text("b", nil, source.title),
    study.reduced and html.badge("reduced", "reduced") or "", html.text("p", nil, source.caption) })
end

---@param source ReportTable
---@param exhibit Exhibit
---@param study table
---@return string
local function table_block(source, exhibit, study)
  return html.element("figure", "table", {
    caption(source, study),
    exhibit.missing and missing("table", exhibit)
      or html.element("div", "scroll", tables.html(source)),
    file_links(exhibit),
  })
end

---@param source table
---@param exhibit Exhibit
---@param study table
---@return string
local function figure_block(source, exhibit, study)
  local picture = exhibit.picture
  local image = picture and ('<a href="%s"><img src="%s" width="%d" height="%d" alt="%s"></a>')
    :format(picture.path, picture.path, picture.width, picture.height,
      escape.html(source.title or "figure"))
  return html.element("figure", picture and picture.width > WIDE_PICTURE and "wide" or nil, {
    caption(source, study),
    image or missing("figure", exhibit),
    html.element("div", nil,
      { html.text("p", "remark", table.concat(exhibit.remarks or {}, " ")), file_links(exhibit) }),
  })
end

---@param value any
---@return string
local function shown(value)
  if type(value) ~= "table" then
    return type(value) == "number" and number.format(value) or tostring(value)
  end
  local parts = {}
  for key, item in pairs(value) do
    parts[#parts + 1] = (#value > 0 and "" or tostring(key) .. "=") .. shown(item)
  end
  if #value == 0 then
    table.sort(parts)
  end
  return table.concat(parts, #value > 0 and ", " or " ")
end

---What was run, so that any number on the page can be traced to its parameters.
---@param runs table[]
---@return string
local function run_list(runs)
  local rows = {}
  for i, run in ipairs(runs) do
    local function cell(key)
      return escape.html(shown(run[key] or ""))
    end
    local status = run.status == "breakdown" and html.badge("fail", "breakdown") or cell("status")
    rows[i] = { html.element("code", nil, cell("parameters")),
      status .. html.element("small", nil, cell("breakdown"))
        .. html.text("small", nil, type(run.from_record) == "table"
          and "recorded at " .. shown(run.from_record.commit) or run.reused == true and "reused"
          or nil),
      cell("time"), cell("steps"), cell("dofs"), html.element("code", nil, cell("digest")) }
  end
  return #runs == 0 and "" or html.folded("Parameters of " .. number.count(#runs, "run"),
    html.listing("runs", { "Parameters", "Status", "Time", "Steps", "Nodes", "Digest" }, rows))
end

---@param kind string
---@param word string
---@param text string|nil
---@return string
local function notice(kind, word, text)
  return text and html.element("p", "notice " .. kind,
    html.text("b", nil, word) .. " " .. escape.html(text)) or ""
end

---@param entry Entry
---@param made table<table, Exhibit>
---@return string
local function study_section(entry, made)
  local study = entry.study
  local parts = {
    ('<h3 id="%s">%s %s</h3>'):format(entry.anchor, html.text("span", "name", entry.title),
      verdicts.badges(entry)),
    notice("reduced", "Reduced:", study.reduced),
  }
  for _, note in ipairs(study.notes or {}) do
    parts[#parts + 1] = html.text("p", "note", note)
  end
  local function add_tables(summaries)
    for _, source in ipairs(study.tables or {}) do
      if (source.summary == true) == summaries then
        parts[#parts + 1] = table_block(source, made[source], study)
      end
    end
  end
  add_tables(true)
  parts[#parts + 1] = verdicts.checks(entry)
  parts[#parts + 1] = run_list(study.runs or {})
  add_tables(false)
  parts[#parts + 1] = html.element("div", "figures", util.map(study.figures or {}, function(source)
    return figure_block(source, made[source], study)
  end))
  return html.element("section", "study", parts)
end

---@param entries Entry[] the studies of one case that were not run
---@return string
local function omitted_section(entries)
  local rows = {}
  for i, entry in ipairs(entries) do
    local study = entry.study
    rows[i] = { escape.html(entry.title)
      .. html.text("small", nil, study.reduced and "Reduced: " .. study.reduced),
      escape.html(study.tier or ""), escape.html(study.not_run) }
  end
  return #rows == 0 and "" or html.element("section", "study", {
    ('<h3 id="%s">Not run</h3>'):format(entries[1].anchor),
    html.listing("omitted", { "Study", "Tier", "Reason" }, rows) })
end

local FACT_NAMES = { cpu = "CPU", os = "System", memory_bytes = "Memory", lanes = "Vector lanes" }

---@param title string
---@param facts table|nil
---@return string
local function fact_list(title, facts)
  local items = {}
  for key, value in pairs(facts or {}) do
    local name = FACT_NAMES[key] or tostring(key):gsub("_", " "):gsub("^%l", string.upper)
    if key == "memory_bytes" and number.is_finite(value) then
      value = ("%.1f GiB"):format(value / 2 ^ 30)
    end
    items[#items + 1] = html.text("dt", nil, name) .. "<dd>" .. escape.html(shown(value)) .. "</dd>"
  end
  table.sort(items)
  return html.element("div", nil, { html.text("h3", nil, title),
    #items > 0 and html.element("dl", nil, items) or html.text("p", nil, "Not recorded.") })
end

---@param results table
---@return string
local function byline(results)
  local parts = {}
  parts[#parts + 1] = results.tier and results.tier .. " tier"
  parts[#parts + 1] = results.started
    and shown(results.started):gsub("^([%d-]+)T(%d+:%d+)[%d:.]*Z$", "%1 %2 UTC")
  parts[#parts + 1] = results.seconds and number.duration(results.seconds)
  return html.text("p", "byline", table.concat(parts, " · "))
    .. html.text("code", "command", results.command and shown(results.command))
end

---@param results table a checked results document
---@param made table<table, Exhibit> by table or figure of the document
---@param warnings string[]
---@return string
function page.render(results, made, warnings)
  local entries, sections, notices = {}, {}, {}
  for c, case in ipairs(results.cases) do
    local parts = {
      html.element("h2", nil, escape.html(case.title or case.name or "Case " .. c) .. " "
        .. html.text("code", nil, case.title and case.name)),
      html.text("p", "citation", case.citation),
      html.text("p", "note", case.description),
    }
    local omitted = {}
    for s, study in ipairs(case.studies or {}) do
      local entry = { case = case, study = study, title = study.title or "Study " .. s,
        anchor = ("study-%d-%s"):format(c, study.not_run and "not-run" or s) }
      table.insert(entries, entry)
      if study.not_run then
        table.insert(omitted, entry)
      else
        table.insert(parts, study_section(entry, made))
      end
    end
    table.insert(parts, omitted_section(omitted))
    sections[c] = html.element("section", "case", parts)
  end
  for i, warning in ipairs(warnings) do
    notices[i] = notice("warning", "Incomplete report:", warning .. ".")
  end
  for i, sentence in ipairs(results.missing or {}) do
    table.insert(notices, i, notice("warning", "Missing:", sentence))
  end
  -- Only verify has a tier, and it adds its summary last.
  local summary, headline = verdicts.summary(entries, results.tier ~= nil and not results.summary,
    results.missing ~= nil)
  if results.headline then -- a page with no verdicts of its own
    headline = results.headline
    summary = html.element("div", results.missing and "outcome fail" or "outcome skip",
      html.text("h2", nil, headline))
  end
  return template.fill("page.html", {
    style = template.fill("page.css"), title = escape.html(results.title or "dropbench report"),
    headline = escape.html(headline), byline = byline(results), summary = summary,
    warnings = table.concat(notices, "\n"), cases = table.concat(sections, "\n"),
    build = fact_list("Build", results.build), machine = fact_list("Machine", results.machine),
  })
end

return page
