-- Reads the README and the pages of docs/, for the tests of the manual.
local cli = require "support.cli"
local lfs = require "lfs"
local tap = require "support.tap"

local manual = {}

local FENCED = "\n```(%l*)\n(.-)\n```"

-- The paths of the pages, from the top of the source tree.
function manual.pages()
  local pages = { "README.md" }
  for _, folder in ipairs { "docs/", "docs/cases/" } do
    for name in lfs.dir(cli.source .. "/" .. folder) do
      pages[#pages + 1] = name:find "%.md$" and folder .. name or nil
    end
  end
  table.sort(pages)
  return pages
end

function manual.read(page) return cli.read(cli.source .. "/" .. page) end

-- The fenced blocks of a page, as { language, text }. An `output` block becomes the field `output`
-- of the one before, and a `lua` block that starts with "-- NAME.lua" has that `file`.
function manual.blocks(page)
  local blocks = {}
  for language, text in manual.read(page):gmatch(FENCED) do
    if language == "output" then
      assert(#blocks > 0 and blocks[#blocks].language == "sh", page .. ": output of no command")
      blocks[#blocks].output = text
    else
      blocks[#blocks + 1] = { language = language, text = text,
        file = language == "lua" and text:match "^%-%- (%S+%.lua)\n" or nil }
    end
  end
  return blocks
end

-- A page without its fenced blocks.
function manual.prose(page) return (manual.read(page):gsub(FENCED, "")) end

-- What a page has between backticks, each on one line.
function manual.spans(page)
  local spans = {}
  for span in manual.prose(page):gmatch "`([^`]+)`" do
    spans[#spans + 1] = span:gsub("\n *", " ")
  end
  return spans
end

-- The lines of shell text, with those that end in a backslash joined to the next.
function manual.commands(text)
  local lines = {}
  for line in text:gsub(" *\\\n *", " "):gmatch "[^\n]+" do lines[#lines + 1] = line end
  return lines
end

-- Saves every named script of the manual in a folder.
function manual.write_scripts(folder)
  for _, page in ipairs(manual.pages()) do
    for _, block in ipairs(manual.blocks(page)) do
      if block.file then cli.write(folder .. "/" .. block.file, block.text) end
    end
  end
end

local DECIMAL = "(%d+%.(%d+))"

-- Round-off may change the last digit of a decimal by one, and nothing else.
local function same_line(shown, printed)
  local function shape(line)
    return (line:gsub("%d+%.%d+", function(number) return (number:gsub("%d", "0")) end))
  end
  local start = shown:match "^(.-) *…$"
  if start then shown, printed = start, printed:sub(1, #start) end
  if shape(shown) ~= shape(printed) then return false end
  local next_printed = printed:gmatch(DECIMAL)
  for number, decimals in shown:gmatch(DECIMAL) do
    if math.abs(number - next_printed()) > 1.5 * 10 ^ -#decimals then return false end
  end
  return true
end

-- Whether an `output` block shows what was printed. A line of "…" stands for any lines, and "…" at
-- the end of a line for the rest of it.
function manual.shows(output, stdout)
  local shown, printed = {}, {}
  for line in (output .. "\n"):gmatch "(.-)\n" do shown[#shown + 1] = line end
  for line in stdout:gmatch "(.-)\n" do printed[#printed + 1] = line end
  local function from(i, j)
    if i > #shown then return j > #printed end
    if shown[i] == "…" then return from(i + 1, j) or j <= #printed and from(i, j + 1) end
    return j <= #printed and same_line(shown[i], printed[j]) and from(i + 1, j + 1)
  end
  return from(1, 1)
end

-- Asserts that an example ended as its page says: with status 1 if it is marked "# fails" and
-- otherwise 0, with no warning, and with the output shown, if there is any.
function manual.expect(example, output, result)
  local warnings = result.stderr:gsub("^dropbench: resuming from [^\n]*\n", "")
  tap.equal({ result.status, warnings }, { example:find "# fails" and 1 or 0, "" }, result.stdout)
  tap.ok(not output or manual.shows(output, result.stdout), "the output is\n" .. result.stdout)
end

return manual
