-- Results with known errors, as files of any shape, scored without the cost of a report.
local cli = require "support.cli"
local columns = require "dropbench.case.columns"
local fields = require "dropbench.score.fields"
local subject = require "dropbench.score.subject"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local fixtures = { folder = cli.tmpdir() }

fixtures.droplet = subject.load("droplet-convergence", {}, {})
fixtures.TIME = fixtures.droplet.parameters.t_end

function fixtures.exact(x, y) return fixtures.droplet.solution(x, y, 0, fixtures.TIME) end

-- Rows { x, y, alpha1 } at these coordinates along both axes, with `error(x, y)` added.
function fixtures.grid(coordinates, error)
  local rows = {}
  for _, y in ipairs(coordinates) do
    for _, x in ipairs(coordinates) do
      rows[#rows + 1] = { x, y, fixtures.exact(x, y).alpha1 + error(x, y) }
    end
  end
  return rows
end

-- The points first, ..., last of a mesh of n cells, `shift` cells from its nodes.
function fixtures.line(n, shift, first, last)
  local points = {}
  for i = first or 0, last or n - 1 do points[#points + 1] = -3 + 6 * (i + shift) / n end
  return points
end

function fixtures.text(header, rows, format, separator)
  local lines = { header }
  for _, row in ipairs(rows) do
    lines[#lines + 1] = table.concat(util.map(row, function(value)
      return type(value) == "string" and value or (format or "%.17g"):format(value)
    end), separator or ",")
  end
  return table.concat(lines, "\n") .. "\n"
end

-- `reading` may hold `columns`, the words of --column, and the `problem`.
function fixtures.score(text, reading)
  reading = reading or {}
  return fields.score(reading.problem or fixtures.droplet,
    cli.write(fixtures.folder .. "/data.csv", text),
    util.merged(reading, { mapping = columns.mapping(reading.columns or {}) }))
end

function fixtures.refused(text, pattern, reading)
  tap.fails(function() fixtures.score(text, reading) end, pattern)
end

function fixtures.assert_norms(found, expected, relative, what)
  for norm, value in pairs(expected) do
    tap.near(found[norm], value, relative * value, (what or "") .. " " .. norm)
  end
end

return fixtures
