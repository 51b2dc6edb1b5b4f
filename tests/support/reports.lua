-- Small results documents, and the reports made of them.
local cli = require "support.cli"
local report = require "dropbench.report"

local reports = {}

-- Markup, commands and formulas of every language that a report is written in.
reports.AWKWARD = [[a_1^2 {b} $x$ 50% \n "q" 'r' <b>&amp;</b> | `touch ran` @m # {{stem}}]]

function reports.document(study)
  return { format = "dropbench-results", version = 1,
    cases = { { name = "case", studies = { study } } } }
end

-- Returns the folder, the page and the warnings.
function reports.write(study, folder)
  folder = folder or cli.tmpdir()
  local path, warnings = report.write(reports.document(study), folder)
  return folder, cli.read(path), warnings
end

function reports.curve(changes)
  local figure = { kind = "lines", id = "curve", series = { { x = { 1, 2, 4 }, y = { 8, 2, 1 } } } }
  for key, value in pairs(changes or {}) do
    figure[key] = value
  end
  return figure
end

function reports.exists(path)
  local file <close> = io.open(path)
  return file ~= nil
end

function reports.has(text, part)
  return text:find(part, 1, true) ~= nil
end

return reports
