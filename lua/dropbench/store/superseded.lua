-- A command that fails before it has results of its own must not leave earlier ones to pass for
-- them. Its JUnit file and page then tell of the failure. results.json keeps its studies, which may
-- have taken days, but loses its summary.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local junit = require "dropbench.report.junit"
local provenance = require "dropbench.run.provenance"
local report = require "dropbench.report"
local results = require "dropbench.store.results"
local util = require "dropbench.base.util"

local superseded = {}

---@class Outputs where a command would have put its verdicts
---@field folder string?
---@field junit string?

---@param folder string
---@param heading table of the command that failed
---@param sentence string
local function mark_folder(folder, heading, sentence)
  local path = folder .. "/" .. results.FILE
  if not files.is_file(path) then return end
  local _ <close> = results.lock(folder)
  report.replace_page(folder, util.merged(heading, { cases = {}, headline = "The command failed",
    missing = { sentence, "The earlier studies, which results.json still holds." } }))
  local readable, document = failure.protect(results.read, path)
  if not readable then return end
  document.summary, document.missing, document.superseded = nil, { sentence }, heading.started
  files.write(path, json.encode(document) .. "\n")
end

---@param outputs Outputs
---@param words string[] the program's arguments
---@param problem Failure|string
function superseded.mark(outputs, words, problem)
  local heading = provenance.heading("dropbench " .. words[1], words)
  local sentence = ("The latest command, of %s, ended before it had results: %s"):format(
    heading.started, util.one_line(tostring(problem)))
  for _, mark in ipairs {
    function() junit.supersede(outputs.junit, sentence) end,
    function() return outputs.folder and mark_folder(outputs.folder, heading, sentence) end,
  } do
    local marked, trouble = failure.protect(mark)
    if not marked then failure.warn("earlier results still stand: %s", trouble) end
  end
end

---The outputs that a command line names, if it cannot be parsed.
---@param words string[]
---@return Outputs
function superseded.named(words)
  local given = {}
  for i, word in ipairs(words) do
    local option, value = word:match "^(%-%-%a+)=(.*)$"
    given[option or word] = value or words[i + 1] or ""
  end
  if given["--plan"] or given["--reproduction"] then return {} end
  -- The folder of a report may be its source.
  return { folder = words[1] ~= "report" and given["--out"] or nil, junit = given["--junit"] }
end

---Does the part of a command that ends with the first writing of its own results.
---@param outputs Outputs
---@param words string[] the program's arguments
---@param action function
---@param ... any
---@return any its result
function superseded.guard(outputs, words, action, ...)
  failure.protect(junit.supersede, outputs.junit, "The latest command has no results yet.")
  local done, result = failure.protect(action, ...)
  if done then return result end
  superseded.mark(outputs, words, result)
  error(result)
end

return superseded
