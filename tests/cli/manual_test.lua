-- The manual's examples work. Each command of an `sh` block is run, and compared with the `output`
-- block after it. Commands that cost too much stand in other blocks or in the text; they are put
-- to the parser, and their cases, parameters and studies are looked up.
local User = require "cli.user"
local argparse = require "argparse"
local bench_choice = require "dropbench.bench.choice"
local bench_rows = require "dropbench.bench.rows"
local catalogue = require "dropbench.case.catalogue"
local cli = require "support.cli"
local manual = require "cli.manual"
local options = require "dropbench.report.options"
local parameters = require "dropbench.problem.parameters"
local selection = require "dropbench.case.selection"
local store = require "dropbench.store"
local subject = require "dropbench.score.subject"
local tap = require "support.tap"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

-- These compile programs, and tests/score/tutorial_test.lua and tests/build run them.
local RUN_ELSEWHERE = {
  ["docs/library.md"] = true, ["docs/scoring.md"] = true, ["docs/scoring-external.md"] = true,
  ["docs/scoring-tutorial.md"] = true,
}

local function run_commands(page, block, user)
  local lines = manual.commands(block.text)
  for i, line in ipairs(lines) do
    if not line:find "^%./quickstart" then -- see tests/build/quickstart_test.lua
      tap.test(page .. ": " .. line, function()
        manual.expect(line, i == #lines and block.output, cli.spawn { "sh", "-c",
          'dropbench() { "$PROGRAM" "$@"; }; ' .. line, cwd = user.folder,
          env = { PROGRAM = cli.program } })
      end)
    end
  end
end

local function run_lua(page, block, user)
  tap.test(page .. ": " .. block.text:match "[^\n]*", function()
    tap.equal(select(2, load(block.text)), nil)
    if block.text:find "tap%.done" then
      manual.expect("", nil, user:run("lua", user:write("example_test.lua", block.text)))
    end
  end)
end

-- The tests do not require the example's packages: without them it is only compiled.
local function run_python(page, block, user)
  local runs = cli.spawn { "python3", "-c", block.text:match "^import [^\n]*" }.status == 0
  tap.test(page .. ": the Python example " .. (runs and "runs" or "compiles"), function()
    manual.expect("", nil, cli.spawn { "python3", runs and "-B" or "-mpy_compile",
      user:write("example.py", block.text), cwd = user.folder })
  end)
end

local function run_sql(page, block, user)
  tap.test(page .. ": " .. block.text, function()
    user:run("verify", "wave.lua", "--store", "example.sqlite")
    tap.ok(store.existing(user:path "example.sqlite"):read(function(db)
      return db:query(block.text)
    end))
  end)
end

local RUNNERS = { sh = run_commands, lua = run_lua, python = run_python, sql = run_sql }

for _, page in ipairs(manual.pages()) do
  local user
  for _, block in ipairs(RUN_ELSEWHERE[page] and {} or manual.blocks(page)) do
    if RUNNERS[block.language] and not block.file then
      if not user then
        user = User.new()
        manual.write_scripts(user.folder)
      end
      RUNNERS[block.language](page, block, user)
    end
  end
end

tap.test("an output block may differ in a last digit, and in nothing else", function()
  local printed = "title\nP4P4  2.276e-03  33  0.04\nReport\n"
  for _, shown in ipairs { "…\nP4P4  2.277e-03  33  …\n…", "title\n…\nReport" } do
    tap.ok(manual.shows(shown, printed), shown)
  end
  for _, row in ipairs { "P4P4  2.278e-03  …", "P4P4  2.276e-04  …", "P4P4  2.276e-03  34  …",
    "P4P4 2.276e-03  …", "P4P4  2.276e-03  33" } do
    tap.ok(not manual.shows("…\n" .. row .. "\n…", printed), row)
  end
  tap.ok(not manual.shows("title\nReport", printed))
end)

local function load_case(name, assignments)
  local case = catalogue.load(name)
  parameters.read(case.parameters, parameters.assignments(assignments))
  return case
end

-- What each command would refuse after parsing, short of running anything.
local LOOK_UP = {}

function LOOK_UP.list(arguments) return arguments.case and catalogue.load(arguments.case) end

function LOOK_UP.run(arguments) load_case(arguments.case, arguments.assignments) end

function LOOK_UP.sweep(arguments)
  local declared = catalogue.load(arguments.case).parameters
  for name, text in pairs(parameters.assignments(arguments.assignments)) do
    for _, value in ipairs(values.split(text, ",")) do
      values.read(parameters.find(declared, name), value)
    end
  end
end

function LOOK_UP.verify(arguments)
  local names, assignments = options.names_and_assignments(arguments.words)
  selection.choose(util.map(#names > 0 and names or catalogue.names(), function(name)
    return load_case(name, assignments)
  end), arguments.tier, arguments.study, #names > 0)
end

function LOOK_UP.history(arguments) util.map(arguments.cases, catalogue.load) end

function LOOK_UP.export(arguments) subject.load(arguments.case, arguments.assignments, {}) end

function LOOK_UP.score(arguments)
  subject.load(arguments.case, select(2, options.names_and_assignments(arguments.words)), {})
end

function LOOK_UP.bench(arguments) bench_choice.of(bench_rows.all(2), arguments.patterns) end

-- Raises an error for a command line that the program would refuse. One with a placeholder such as
-- CASE, or with no argument, is no whole command; manual_names_test.lua looks up its options.
local function check(line)
  local words = {}
  for word in line:gsub(" #.*", ""):gmatch "%S+" do
    if word:find "^[%u%[]%u*%f[%W]" or word:find "…" then return end
    local left_out = word == "--help" or word:find "=%u+$"
    words[#words + 1] = not left_out and word:gsub("'", "") or nil
  end
  if #words < 2 or words[1] == "lua" then return end
  local name, parser = table.remove(words, 1), argparse()
  require("dropbench.commands." .. name).configure(parser)
  local parsed, arguments = parser:pparse(words)
  assert(parsed, arguments)
  if LOOK_UP[name] then LOOK_UP[name](arguments) end
  return true
end

-- The arguments of each command of a page that no test runs.
local function costly_commands(page)
  local lines = manual.spans(page)
  local function add(text) util.extend(lines, manual.commands(text)) end
  for _, block in ipairs(manual.blocks(page)) do
    if block.language == "text" or block.language == "" then add(block.text) end
  end
  for indented in manual.prose(page):gmatch "\n(\n    .-\n)%f[^\n ]" do add(indented) end
  local found = {}
  for _, line in ipairs(lines) do
    line = line:gsub("^ +", ""):gsub("^mpirun %-n %d+ ", "")
      :gsub("^.*slurm%-array%.sh %d+ %S+", "dropbench verify")
    found[#found + 1] = line:match "^dropbench (.*)"
  end
  return found
end

for _, page in ipairs(manual.pages()) do
  for _, line in ipairs(costly_commands(page)) do
    local accepted, outcome = pcall(check, line)
    if outcome then
      tap.test(page .. ": accepts dropbench " .. line, function() tap.ok(accepted, outcome) end)
    end
  end
end

tap.test("a slip in a command that is not run is found", function()
  for line, complaint in pairs {
    ["verify --teir paper"] = "unknown option", ["rerun shock-tube"] = "commands%.rerun",
    ["run shock-tubes"] = "unknown case", ["run shock-tube cell=8"] = "unknown parameter",
    ["sweep shock-tube flux=hll,roe"] = "roe", ["verify shock-tube --study sod"] = "no study",
    ["score shock-tube a.csv problem=lax"] = "lax", ["bench degrees"] = "no benchmark",
  } do
    tap.fails(function() check(line) end, complaint)
  end
end)

tap.test("the cron line is that of scripts/crontab", function()
  local line = manual.read("scripts/crontab"):match "\n%d.-\n"
  tap.ok(manual.read("docs/nightly.md"):find(line, 1, true), line)
end)

tap.done()
