-- The man page and CITATION.cff, against the program.
local catalogue = require "dropbench.case.catalogue"
local cli = require "support.cli"
local system = require "dropbench.native.system"
local tap = require "support.tap"

local page = cli.read(cli.build .. "/man/dropbench.1"):gsub("\\f%u", ""):gsub("\\%-", "-")

local function set_of(text, pattern)
  local set = {}
  for item in text:gmatch(pattern) do
    set[item] = true
  end
  return set
end

local function section(title)
  return assert((page .. ".SH"):match("\n%.SH " .. title .. "(\n.-\n)%.SH"), title)
end

-- The tags of a list: { ["--out"] = "DIR", ["--json"] = "" }.
local function tags(text)
  local found = {}
  for name, rest in text:gmatch "\n%.TP[^\n]*\n%.BI? (%S+)([^\n]*)" do
    found[name] = rest:match '" (.-)"' or ""
  end
  return found
end

local function tag_names(text)
  return set_of(text, "\n%.TP[^\n]*\n%.BI? (%S+)")
end

-- The words of the paragraph that starts with this label.
local function listed(text, label)
  return set_of((text .. ".TP"):match("\n" .. label .. ":\n(.-)\n%.TP") or "", " ([%l-]+)")
end

local entries = {}
for entry in section("COMMANDS"):gsub("\n%.SS ", "\n\0"):gmatch "\0([^\0]*)" do
  entries[entry:match "%S+"] = entry
end

local function help(...)
  local result = cli.run { ... }
  assert(result.status == 0, result.stderr)
  return result.stdout
end

local function commands_in(text)
  return set_of(text:match "\nCommands:(\n.-)\n\n", "\n   (%l%S+)")
end

-- In the form of tags, and without -h, which every command has.
local function options_in(text)
  local found = {}
  for line in text:gmatch "\n   (%-%-[^\n]*)" do
    local name, values = line:gsub("  .*", ""):gsub(" %[.*", ""):match "(%S+) ?(.*)"
    found[name] = values
  end
  return found
end

tap.test("the page has every command, and no other", function()
  local commands = commands_in(help "--help")
  commands.lua = true
  tap.equal(set_of(section "COMMANDS", "\n%.SS (%S+)"), commands)
end)

tap.test("each command has the options that its help gives", function()
  local shared = tags(section "SHARED OPTIONS")
  local unused = tag_names(section "SHARED OPTIONS")
  for name, entry in pairs(entries) do
    local documented = tags(entry)
    for option in pairs(listed(entry, "Shared options")) do
      documented[option], unused[option] = shared[option] or "not described", nil
    end
    tap.equal(documented, options_in(help(name, "--help")), name)
  end
  tap.equal(unused, {})
end)

tap.test("the page has the shipped cases and the exact solutions", function()
  tap.equal(tag_names(section "CASES"), set_of(table.concat(catalogue.names(), " "), "%S+"))
  tap.equal(listed(entries.exact, "Solutions"), commands_in(help("exact", "--help")))
end)

tap.test("the page has the program's own environment variables", function()
  local reads = cli.spawn { "grep", "-rhIE", 'getenv|setting "', "lua", "src",
    cwd = cli.source }.stdout
  tap.equal(set_of(section "ENVIRONMENT", "DROPBENCH_[%u_]+"), set_of(reads, "DROPBENCH_[%u_]+"))
end)

tap.test("the examples run", function()
  for example in section("EXAMPLES"):gmatch "\n%.EX\ndropbench (.-)\n%.EE" do
    local result = cli.spawn { "sh", "-c", '"$0" ' .. example, cli.program, cwd = cli.tmpdir() }
    tap.equal(result.status, 0, example .. "\n" .. result.stderr)
  end
end)

tap.test("the page and the citation give the program's version", function()
  local version = system.build().version
  tap.equal(page:match '\n%.TH [^"]*"dropbench (.-)"', version)
  tap.equal(cli.read(cli.source .. "/CITATION.cff"):match "\nversion: (%S+)", version)
end)

tap.done()
