local cli = require "support.cli"
local csv = require "dropbench.base.csv"
local json = require "dropbench.base.json"
local tap = require "support.tap"

local NUMBERS = { 0.1, 1 / 3, -5e-324, 1.7976931348623157e308, 2 ^ 53, 0.30000000000000004, 7 }
local path = cli.tmpdir() .. "/data.csv"

tap.test("numbers read back exactly from JSON and CSV", function()
  local document = { list = NUMBERS, one = 1 / 3 }
  tap.equal(json.decode(json.encode(document)), document)
  csv.write_columns(path, { "x" }, { x = NUMBERS })
  for i, row in ipairs(csv.read(path)) do tap.equal(row.x, NUMBERS[i]) end
end)

tap.test("JSON keeps non-finite numbers as words, and stays UTF-8", function()
  tap.equal(json.decode(json.encode { 0 / 0, math.huge, -math.huge }), { "nan", "inf", "-inf" })
  tap.equal(json.decode(json.encode { 'a\xFF"\n' }), { 'a\u{FFFD}"\n' })
  tap.equal(json.decode "{} {}", nil)
end)

tap.test("a prepared part is written as it would have been", function()
  local part = { b = { 1, 0 / 0 }, a = { { c = 0.1 }, "x" }, empty = json.object {} }
  tap.equal(json.encode { part = json.prepare(part) }, json.encode { part = part })
end)

tap.test("CSV may have a BOM, CRLF, comments, quotes and empty fields", function()
  cli.write(path, '\u{FEFF}# source\r\nname, value\r\n"a, ""b""",1e-3\r\n\r\nos.exit(),\r\n')
  tap.equal(csv.read(path), { { name = 'a, "b"', value = 1e-3 }, { name = "os.exit()" } })
end)

tap.test("CSV may have CR alone and rows of commas, and keeps a row with a failed cell", function()
  cli.write(path, "x,p\r#DIV/0!,1\r,\r#N/A,2\r#note\r")
  tap.equal(csv.read(path), { { x = "#DIV/0!", p = 1 }, { x = "#N/A", p = 2 } })
end)

tap.test("CSV may be in UTF-16, and have line breaks in quotes", function()
  cli.write(path, "\xFF\xFE" .. ('name,x\r\n"a\r\n\r\n#b",1\r\n'):gsub(".", "%0\0"))
  tap.equal(csv.read(path), { { name = "a\n\n#b", x = 1 } })
end)

tap.test("non-finite numbers read back from CSV", function()
  csv.write_columns(path, { "x" }, { x = { 0 / 0, math.huge, -math.huge } })
  local rows = csv.read(path)
  tap.ok(rows[1].x ~= rows[1].x)
  tap.equal({ rows[2].x, rows[3].x }, { math.huge, -math.huge })
end)

tap.test("a damaged CSV file is an error with its line", function()
  for text, pattern in pairs {
    ["a,b\n1,2\n3"] = "csv:3: 1 fields", ['a\n"1'] = "csv:2: unclosed", ["a,b\n"] = "no data",
    ["a;b\n1;2"] = "csv:1: .*commas", ["a\tb\n1\t2"] = "csv:1: .*commas",
    ["a,a\n1,2"] = "csv:2: two columns", ["Title,,\na,b,c\n1,2,3"] = "csv:2: .*first row",
    ["a\ncaf\xE9"] = "csv:2: .*UTF%-8", ["\xFF\xFEa\0b"] = "UTF%-16",
    ['a,b\n"1\n2",3\n4'] = "csv:4: 1 fields", ['a\n5" pipe\n6" pipe'] = "csv:2: unclosed",
  } do
    cli.write(path, text)
    tap.fails(function() csv.read(path) end, pattern)
  end
end)

tap.done()
