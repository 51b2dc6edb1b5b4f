-- Files as people have them give the clean file's result, or a message that names the cause.
local fixtures = require "score.fixtures"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local refused, score, text = fixtures.refused, fixtures.score, fixtures.text

local ROWS = fixtures.grid(fixtures.line(8, 0.5), function(x, y) return 1e-3 * (x + 2 * y) end)
local CLEAN = text("x,y,alpha1", ROWS, "%.15e")
local BODY = CLEAN:match "\n(.*)"
local EXPECTED = score(CLEAN).errors.alpha1

local function spaced(separator) return (CLEAN:gsub(",", separator)) end
local function with_commas(file) return (file:gsub("%.", ",")) end
local function utf16(file, order)
  return (file:gsub(utf8.charpattern, function(c)
    return (order .. "I2"):pack(utf8.codepoint(c))
  end))
end
local function reordered(step)
  local rows = {}
  for i = 1, #ROWS do rows[i] = ROWS[i * step % #ROWS + 1] end
  return rows
end
local function with_line(number, line)
  local count = 0
  return (CLEAN:gsub("[^\n]*\n", function() count = count + 1; return count == number and line end))
end

local SAME = {
  { "semicolons", spaced ";" }, { "tabs", spaced "\t" }, { "blanks", spaced "   " },
  { "commas and blanks", spaced " , " }, { "bars", spaced " | " },
  { "decimal commas and semicolons", with_commas(spaced ";") },
  { "decimal commas and tabs", with_commas(spaced "\t") },
  { "decimal commas and blanks", with_commas(spaced " ") },
  { "decimal commas in quotes", (CLEAN:gsub("[^,\n]+",
    function(f) return '"' .. with_commas(f) .. '"' end)) },
  { "Fortran's D", (spaced("  "):gsub("e([+-])", "D%1")) },
  { "Fortran's exponent of three digits", (spaced("  "):gsub("e([+-])", "%10")) },
  { "a byte-order mark", "\u{FEFF}" .. CLEAN }, { "CRLF", (CLEAN:gsub("\n", "\r\n")) },
  { "CR", (CLEAN:gsub("\n", "\r")) }, { "no last line end", CLEAN:sub(1, -2) },
  { "UTF-16", utf16("\u{FEFF}Tröpfchen\r\n" .. CLEAN, "<") },
  { "big-endian UTF-16", utf16("\u{FEFF}" .. CLEAN, ">") },
  { "UTF-16 without a mark", utf16(CLEAN, "<") },
  { "a title in Latin-1", "Tr\xF6pfchen\n" .. CLEAN },
  { "typographic minus signs", (CLEAN:gsub("-", "\u{2212}")) },
  { "a # header", "# x y alpha1\n" .. BODY:gsub(",", " ") },
  { "a # header over commas", "# made today\n# x y alpha1\n# by my solver\n" .. BODY },
  { "Basilisk's header", "# 1:x 2:y 3:alpha1\n" .. BODY:gsub(",", " ") },
  { "title rows", "My results, run 7, v 2\nt = 4\n8 8\n\n" .. CLEAN },
  { "a line of counts as long as a row", "8 8 4.0\n" .. spaced " " },
  { "Excel's sep=", "sep=;\n" .. spaced ";" .. ";;\n;;\n" },
  { "a row of units", "x,y,alpha1\n[m],[m],[-]\n" .. BODY },
  { "units in names", "x [m] y [m] alpha1 (-)\n" .. BODY:gsub(",", " ") },
  { "Tecplot's header", 'TITLE = "a"\nVARIABLES = "X", "Y", "alpha1"\nZONE I=8, J=8, F=POINT\n'
    .. BODY:gsub(",", " ") },
  { "gnuplot's blocks", (spaced(" "):gsub("(\n2%.625[^\n]*\n)", "%1\n\n")) },
  { "any letter case", "X,Y,ALPHA1\n" .. BODY }, { "Greek", "x,y,α_1\n" .. BODY },
  { "separators at the ends of lines", (CLEAN:gsub("\n", ",\n")) },
  { "any order of rows", text("x,y,alpha1", reordered(27), "%.15e") },
  { "the files of two processes, joined",
    with_line(30, "x,y,alpha1\n" .. text("#", { ROWS[29] })) },
  { "columns of no use", "x,y,alpha1,note,T\n" .. BODY:gsub("\n", ',"a, b",nan\n') },
  { "pandas's index", ",x,y,alpha1\n" .. BODY:gsub("[^\n]+", "7,%0") },
  { "ParaView's export", '"Points:0","Points:1","alpha1","Points:2","Time"\n'
    .. BODY:gsub("\n", ",0,4\n") },
  { "ParaView's spreadsheet", "Points_0,Points_1,alpha1,Points_2\n" .. BODY:gsub("\n", ",0.5\n") },
  { "other names", "X_c,Y_c,f\n" .. BODY, { "x=X_c,y=y_C", "alpha1=f" } },
  { "other names, mapped the other way", "x,y,f\n" .. BODY, { "f=alpha1" } },
  { "columns by number", BODY, { "x=1,y=2,alpha1=3" } },
}
for _, sample in ipairs(SAME) do
  tap.test(sample[1], function()
    local scored = score(sample[2], { columns = sample[3] })
    tap.equal({ scored.cells, scored.given }, { { 8, 8 }, { "alpha1" } })
    tap.equal(scored.errors.alpha1, EXPECTED)
  end)
end

local ROW = "0.375,-2.625," -- the start of line 6
local REFUSED = {
  { with_line(6, ROW .. "NaN\n"), "data.csv:6: alpha1 in column 3, 'NaN', is not finite" },
  { with_line(2, "nan,nan,nan\n"), "data.csv:2: .* is not finite" },
  { with_line(2, "#DIV/0!,1,1\n"), "data.csv:2: x .* is not finite" },
  { with_line(6, ROW .. "1e999\n"), "data.csv:6: .* is not finite" },
  { with_line(6, ROW .. "1e200\n"), "data.csv: the error of alpha1 is too large" },
  { with_line(6, ROW .. "*******\n"), "data.csv:6: .* did not fit its Fortran format" },
  { with_line(6, ROW .. "\n"), "data.csv:6: alpha1 .* is empty" },
  { with_line(6, ROW .. "0.01x\27[2J\n"), "data.csv:6: .*'0.01x%?%[2J', is not a number" },
  { with_line(6, ROW .. "0,01\n"), "data.csv:6: 4 fields where line 2 has 3: decimal commas" },
  { with_line(2, "-2.625,-2.625\n"), "data.csv:2: 2 fields where line 3 has 3" },
  { with_line(6, ""), "data.csv:6: the cell at %(0.375, %-2.625%) is missing" },
  { with_line(65, ""), "data.csv:64: the cell at %(2.625, 2.625%) is missing" },
  { CLEAN .. ROW .. "0.01\n", "data.csv:66: duplicate point %(0.375, %-2.625%), which line 6 has" },
  { with_line(6, "3.375,-2.625,0.01\n"), "data.csv:6: x = 3.375 lies outside the domain" },
  { CLEAN .. "Done.\n", "data.csv:66: 1 field where line 2 has 3" },
  { CLEAN .. "\0\0\0", "data.csv:66: a zero byte" },
  { with_commas(CLEAN), "data.csv:1: the header has 3 names, but line 2 has 6 fields; decimal" },
  { with_commas(spaced ";") .. "1.000;0;0\n",
    "data.csv:66: '1.000' has a '.', but line 2 has ','" },
  { spaced ";" .. "0;0;1.234,5\n", "data.csv:66: .* thousands separator" },
  { BODY, "data.csv:1: no line above this first row names its 3 columns" },
  { "x,y,f\n" .. BODY, "data.csv:1: no column is a known variable among 'x', 'y', 'f'" },
  { "x,X,alpha1\n" .. BODY, "has no column y" },
  { "x,y,P,PRESSURE,P\n" .. BODY:gsub("\n", ",1,1\n"), "columns 3 and 5, .* could both be p" },
  { "x,y,alpha0,alpha1\n" .. BODY:gsub("\n", ",1\n"), "no column is a known variable" },
  { "x (mm),y (mm),alpha1\n" .. BODY, "data.csv:1: the column 'x %(mm%)' is in 'mm'" },
  { "x,y,p\nm,m,bar\n" .. BODY, "data.csv:2: the column 'p' is in 'bar'" },
  { "x,y,alpha1,t\n" .. BODY:gsub("\n", ",4\n", 63):gsub("\n$", ",5\n"),
    "csv:65: the time changes" },
  { "x,y,alpha1\n", "data.csv:1: there is no row of numbers" }, { "", "data.csv is empty" },
  { "\x1F\x8B\8", "compressed with gzip" }, { "\x89HDF\r\n\26\n...", "cut off, damaged" },
}
for _, sample in ipairs(REFUSED) do
  tap.test("refused: " .. sample[2], function() refused(sample[1], sample[2]) end)
end

tap.test("a file that is cut off anywhere in its last row is refused, or loses nothing", function()
  local rows = util.merged(ROWS, { [#ROWS] = { 2.625, 2.625, 1.234567890123456e-5 } })
  for _, format in ipairs { "%.15e", "%.17g", "%.6g", "%.8f" } do
    local whole = text("x,y,alpha1", rows, format)
    for length = whole:match "()[^\n]*\n$", #whole - 2 do
      refused(whole:sub(1, length), "data.csv:65: .*cut off")
    end
  end
end)

tap.test("a last number that cannot have lost an exponent needs no line end", function()
  local file = "x,y,alpha1,b1\n" .. BODY:gsub("\n", ",1.234567890123456e-07\n", 63):sub(1, -2)
  tap.equal(score(file .. ",0.01902276490565140").errors.alpha1, EXPECTED)
  for _, cut in ipairs { "0.019", "1.902276490565140", "0.1902276490565140", "0" } do
    refused(file .. "," .. cut, "data.csv:65: the last row may be cut off")
  end
end)

tap.test("a number in brackets is an index, unless it can only be a unit", function()
  local function named(header) return score(header .. "\n" .. BODY:gsub("\n", ",1,1\n")).given end
  tap.equal(named "x,y,alpha(1),rho(1),rho(2)", { "rho1", "rho2", "alpha1" })
  tap.equal(named "x,y,alpha1[1],vel(1),vel(2)", { "u", "v", "alpha1" })
  tap.equal(named "x,y,alpha [1],rho[0],rho[1]", { "alpha1" })
end)

tap.test("a mapping must name a column that exists, and a variable of ours", function()
  refused(CLEAN, "there is no column 'f' for p; there are 'x', 'y'", { columns = { "p=f" } })
  refused(CLEAN, "there is no column '9' for p", { columns = { "p=9" } })
  refused(CLEAN, "unknown column 'alpah1'; did you mean 'alpha1'", { columns = { "alpah1=f" } })
end)

tap.test("the components of a vector count from zero if ParaView wrote them", function()
  local rows = util.map(ROWS, function(row)
    local exact = fixtures.exact(row[1], row[2])
    return { row[1], row[2], exact.b1, exact.b2, 0, 3, 3.5, 0 }
  end)
  for _, header in ipairs {
    "x,y,b:0,b:1,b:2,U:0,U:1,U:2", "x,y,b_0,b_1,b_2,velocity_0,velocity_1,velocity_2",
    "x,y,b1,b2,b3,vel1,vel2,vel3", "x,y,b.x,b.y,b.z,u.x,u.y,u.z",
  } do
    local errors = score(text(header, rows)).errors
    tap.equal(util.sorted_keys(errors), { "b1", "b2", "u", "v" }, header)
    tap.equal({ errors.b1.Linf, errors.b2.Linf, errors.u.Linf, errors.v.Linf }, { 0, 0, 0, 0.5 })
  end
end)

tap.test("a time in the file is used, and must agree with t", function()
  local file = "x,y,alpha1,time\n" .. BODY:gsub("\n", ",0.333333\n")
  tap.equal(score(file).time, 0.333333)
  tap.equal(score(file, { time = 1 / 3 }).time, 1 / 3)
  refused(file, "data.csv holds the time 0.333333, not t=4; .*%-%-column time=", { time = 4 })
  tap.equal(score(file, { time = 4, columns = { "time=" } }).errors.alpha1, EXPECTED)
  refused(file:gsub("0%.333333\n", "-1\n"), "the time %-1, which is before the start")
end)

tap.done()
