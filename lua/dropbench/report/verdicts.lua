-- The verdicts on the page: the summary at its top, and the checks of each study.
local escape = require "dropbench.report.escape"
local html = require "dropbench.report.html"
local number = require "dropbench.base.number"
local util = require "dropbench.base.util"

local verdicts = {}

local WORDS = { pass = "passed", fail = "failed", deviation = "deviates", skip = "skipped" }
local SHOWN_UNFOLDED = 10 -- failures or deviations in the summary

---@class Entry a study with its place on the page
---@field case table
---@field study table
---@field title string
---@field anchor string

---The checks of some studies by verdict, the runs that broke down, and the studies cut short.
---@param entries Entry[]
---@return table<string, { check: table|nil, run: table|nil, entry: Entry }[]>
local function sorted(entries)
  local by = { pass = {}, fail = {}, deviation = {}, skip = {}, runs = {}, breakdown = {},
    reduced = {}, not_run = {} }
  for _, entry in ipairs(entries) do
    for _, check in ipairs(entry.study.checks or {}) do
      table.insert(by[check.verdict], { check = check, entry = entry })
    end
    for _, run in ipairs(entry.study.runs or {}) do
      table.insert(by.runs, { run = run, entry = entry })
      by.breakdown[#by.breakdown + 1] = run.status == "breakdown" and by.runs[#by.runs] or nil
    end
    if entry.study.not_run then
      table.insert(by.not_run, { entry = entry })
    elseif entry.study.reduced then
      table.insert(by.reduced, { entry = entry })
    end
  end
  return by
end

---@param by table from sorted
---@return string[]
local function count_badges(by)
  local badges = {}
  for _, verdict in ipairs { "fail", "deviation", "pass", "skip" } do
    local count = #by[verdict]
    if count > 0 then
      badges[#badges + 1] = html.badge(verdict, verdict == "deviation"
        and number.count(count, "deviation") or count .. " " .. WORDS[verdict])
    end
  end
  return badges
end

---@param entry Entry
---@return string
local function place(entry)
  return html.link("#" .. entry.anchor, entry.title)
end

---@param items table[] from sorted
---@param with_place boolean|nil
---@return string
local function check_list(items, with_place)
  local heads, rows = { "Verdict", "Check", "Measured", "Expected" }, {}
  heads[5] = util.any(items, function(item) return item.check.reason end) and "Reason" or nil
  for i, item in ipairs(items) do
    local check, entry = item.check, item.entry
    local where = with_place and html.element("small", nil,
      (entry.case.name and escape.html(entry.case.name) .. ": " or "") .. place(entry)
      .. (entry.study.reduced and " (reduced)" or "")) or ""
    rows[i] = { html.badge(check.verdict, WORDS[check.verdict]), escape.html(check.name) .. where,
      escape.html(check.measured or ""), escape.html(check.expected or ""),
      heads[5] and escape.html(check.reason or "") }
  end
  return html.listing("checks", heads, rows)
end

---The one sentence that a reader must not miss. Where there are checks they alone decide: a study
---may well expect a run to break down.
---@param by table from sorted
---@param unfinished boolean
---@param incomplete boolean?
---@return string class
---@return string sentence
local function headline(by, unfinished, incomplete)
  local judged = #by.pass + #by.fail + #by.deviation
  if unfinished then
    return #by.fail > 0 and "fail" or "skip",
      ("Unfinished: %d of %s failed so far"):format(#by.fail, number.count(judged, "check"))
  elseif #by.fail > 0 then
    return "fail", ("%d of %s failed"):format(#by.fail, number.count(judged, "check"))
  elseif incomplete then
    return "fail", judged > 0 and "The results are incomplete" or "Nothing was checked"
  elseif #by.deviation > 0 then
    return "deviation", ("%s passed, with %s"):format(number.count(#by.pass, "check"),
      number.count(#by.deviation, "known deviation"))
  elseif judged > 0 then
    local partial = #by.skip + #by.not_run > 0
    return "pass", judged == 1 and "1 check passed"
      or ("All %d checks %spassed"):format(judged, partial and "that ran " or "")
  elseif #by.breakdown > 0 then
    return "fail", #by.runs == 1 and "The run broke down"
      or ("%d of %d runs broke down"):format(#by.breakdown, #by.runs)
  elseif #by.runs > 0 then
    return "skip", number.count(#by.runs, "run") .. " finished; nothing was checked"
  end
  return "skip", "Nothing was checked"
end

---@param entry Entry of a study that ran
---@return string[] cells after that of the case
local function overview_row(entry)
  local study, badges = entry.study, count_badges(sorted { entry })
  badges[#badges + 1] = study.reduced and html.badge("reduced", "reduced")
  badges[#badges + 1] = (study.baseline == "missing" or study.baseline == "incomplete")
    and html.badge("skip", "baseline " .. study.baseline) or nil
  return { place(entry) .. html.text("small", nil, study.reduced),
    #badges > 0 and table.concat(badges, " ") or html.text("small", nil, "no checks"),
    escape.html(study.tier or ""),
    escape.html(study.seconds and number.duration(study.seconds) or "") }
end

---A line for each study that ran, and one for those of a case that did not.
---@param entries Entry[]
---@return string
local function overview(entries)
  local rows, named, omitted, omitted_anchor = {}, nil, 0, nil
  local function add(case, cells)
    table.insert(cells, 1, case ~= named and html.text("b", nil, case.name or case.title) or "")
    rows[#rows + 1], named = cells, case
  end
  for i, entry in ipairs(entries) do
    if entry.study.not_run then
      omitted, omitted_anchor = omitted + 1, entry.anchor
    else
      add(entry.case, overview_row(entry))
    end
    if omitted > 0 and (i == #entries or entries[i + 1].case ~= entry.case) then
      local link = html.link("#" .. omitted_anchor, number.count(omitted, "study", "studies"))
      add(entry.case, { link, html.badge("not-run", "not run"), "", "" })
      omitted = 0
    end
  end
  return html.listing("overview", { "Case", "Study", "Verdicts", "Tier", "Time" }, rows)
end

---@param heading string
---@param items table[] from sorted
---@return string
local function attention(heading, items)
  if #items == 0 then
    return ""
  end
  local first = table.move(items, 1, math.min(#items, SHOWN_UNFOLDED), 1, {})
  local rest = table.move(items, SHOWN_UNFOLDED + 1, #items, 1, {})
  return html.text("h3", nil, heading) .. check_list(first, true)
    .. (#rest > 0 and html.folded(#rest .. " more", check_list(rest, true)) or "")
end

---The top of the page: the outcome, then failures and deviations, then every study in a line.
---@param entries Entry[]
---@param unfinished boolean whether the command was still running, or was interrupted
---@param incomplete boolean? whether the results say that something is missing
---@return string content
---@return string headline as text
function verdicts.summary(entries, unfinished, incomplete)
  local by = sorted(entries)
  local class, sentence = headline(by, unfinished, incomplete)
  local badges = count_badges(by)
  local function count_studies(items, kind, words)
    badges[#badges + 1] = #items > 0
      and html.badge(kind, number.count(#items, "study", "studies") .. " " .. words) or nil
  end
  count_studies(by.reduced, "reduced", "reduced")
  count_studies(by.not_run, "not-run", "not run")
  return table.concat({
    html.element("div", "outcome " .. class,
      { html.text("h2", nil, sentence), html.element("p", nil, badges) }),
    attention("Failures", by.fail),
    attention("Known deviations", by.deviation),
    #entries > 1 and html.text("h3", nil, "Studies") .. overview(entries) or "",
  }, "\n"), sentence
end

---@param entry Entry
---@return string
function verdicts.badges(entry)
  return table.concat(count_badges(sorted { entry }), " ")
end

---A study's checks: those that did not pass in the open, unless many, and the others folded away.
---@param entry Entry
---@return string
function verdicts.checks(entry)
  local by, parts = sorted { entry }, {}
  local open = util.extend(by.fail, by.deviation)
  if #open > SHOWN_UNFOLDED then
    parts[1] = html.folded(#open .. " checks that failed or deviate", check_list(open))
  elseif #open > 0 then
    parts[1] = check_list(open)
  end
  for _, verdict in ipairs { "skip", "pass" } do
    if #by[verdict] > 0 then
      local title = number.count(#by[verdict], "check") .. " " .. WORDS[verdict]
      parts[#parts + 1] = html.folded(title, check_list(by[verdict]))
    end
  end
  return table.concat(parts, "\n")
end

return verdicts
