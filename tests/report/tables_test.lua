local cli = require "support.cli"
local csv = require "dropbench.base.csv"
local reports = require "support.reports"
local tables = require "dropbench.report.tables"
local tap = require "support.tap"

local ERRORS = {
  title = "Errors",
  columns = { { label = "cells" }, { label = "ours", group = "L∞", format = "%.2e" },
    { label = "ratio", group = "L∞", format = "%.2f" } },
  rows = { { 24, 5.6e-3, 1 / 3 }, { 128, "nan" } },
}

local function one_cell(value, format)
  return { columns = { { label = "head", format = format } }, rows = { { value } } }
end

tap.test("text aligns numbers under their group", function()
  tap.equal(tables.text(ERRORS), [[
Errors
       ----- L∞ ------
cells      ours  ratio
   24  5.60e-03   0.33
  128       nan
]])
end)

tap.test("CSV keeps every digit, whatever the column's format", function()
  local rows = csv.read(cli.write(cli.tmpdir() .. "/t.csv", tables.csv(ERRORS)))
  tap.equal(rows[1], { cells = 24, ["L∞ ours"] = 5.6e-3, ["L∞ ratio"] = 1 / 3 })
  local missing = rows[2]["L∞ ours"]
  tap.ok(missing ~= missing, "NaN reads back")
  tap.equal({ rows[2].cells, rows[2]["L∞ ratio"] }, { 128 })
end)

tap.test("Markdown is a pipe table", function()
  tap.equal(tables.markdown(ERRORS), [[
**Errors**

| cells |  L∞ ours | L∞ ratio |
| ----: | -------: | -------: |
|    24 | 5.60e-03 |     0.33 |
|   128 |      nan |          |
]])
end)

tap.test("LaTeX sets numbers and symbols as mathematics", function()
  local text = tables.latex(ERRORS)
  tap.ok(reports.has(text, [[$24$ & $5.60\times10^{-3}$ & $0.33$ \\]]))
  tap.ok(reports.has(text, [[\multicolumn{2}{c}{L$\infty$}]]))
  tap.ok(reports.has(tables.latex(one_cell "α₁ p̂ 24²"), [[$\alpha$$_{1}$ $\hat{p}$ 24$^{2}$]]))
  tap.ok(reports.has(tables.latex(one_cell "水"), "{[}U+6C34{]}"))
end)

tap.test("a format that does not suit its value loses nothing", function()
  tap.equal(tables.text(one_cell(2.5, "%d")), "head\n 2.5\n")
end)

tap.test("text stays text in CSV", function()
  local text = reports.AWKWARD .. ", and more"
  tap.equal(csv.read(cli.write(cli.tmpdir() .. "/t.csv", tables.csv(one_cell(text))))[1].head, text)
  tap.equal(tables.csv(one_cell "=1+1"), "head\n'=1+1\n")
  tap.equal(tables.csv(one_cell(-1.5)), "head\n-1.5\n")
end)

tap.test("text stays text in Markdown", function()
  tap.ok(reports.has(tables.markdown(one_cell "a|b *c* <i> [d](e)\nf"),
    [[| a\|b \*c\* &lt;i&gt; \[d\](e)<br>f |]]))
end)

tap.test("text stays text in LaTeX", function()
  tap.ok(reports.has(tables.latex(one_cell [[\input{x} 5% a_b & $#]]),
    [[\textbackslash{}input\{x\} 5\% a\_b \& \$\# \\]]))
end)

tap.test("text stays text in HTML", function()
  tap.ok(reports.has(tables.html(one_cell '<i a="b">&'), ">&lt;i a=&quot;b&quot;&gt;&amp;</td>"))
end)

tap.test("control characters and broken UTF-8 do not reach a terminal", function()
  tap.equal(tables.text(one_cell "a\27[2J\255b"), "head\na [2J\u{FFFD}b\n")
end)

tap.done()
