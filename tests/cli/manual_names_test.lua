-- What the manual names exists, and what a user can use is named in the manual.
local api = require "dropbench.case.api"
local catalogue = require "dropbench.case.catalogue"
local cli = require "support.cli"
local json = require "dropbench.base.json"
local keys = require "dropbench.problem.keys"
local lfs = require "lfs"
local manual = require "cli.manual"
local study = require "dropbench.study"
local tap = require "support.tap"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"
local variants = require "dropbench.studies.variants"

local PAGES = manual.pages()
local OPTION = "%f[%w-]%-%-%l[%l-]*"

local function exists(path) return lfs.attributes(cli.source .. "/" .. path) ~= nil end

-- A test that lists every fault that `body` reports, and not just the first.
local function test_all(name, body)
  tap.test(name, function()
    local faults, examined = {}, 0
    body(function(holds, ...)
      examined = examined + 1
      faults[#faults + 1] = not holds and table.concat({ ... }, ": ") or nil
    end)
    tap.ok(examined > 0, "nothing was examined")
    tap.equal(table.concat(faults, "\n"), "")
  end)
end

local function each_span(visit)
  for _, page in ipairs(PAGES) do
    for _, span in ipairs(manual.spans(page)) do visit(span, page) end
  end
end

-- Whether the page has this word between backticks.
local function names(page, word)
  local pattern = "%f[%w_-]" .. word:gsub("%p", "%%%0") .. "%f[^%w_-]"
  return util.any(manual.spans(page), function(span) return (span .. " "):find(pattern) end)
end

-- As code hosts make them: lower case, with hyphens for spaces and without other punctuation.
local function anchors(page)
  local found = {}
  for heading in ("\n" .. manual.prose(page)):gmatch "\n#+ ([^\n]*)" do
    local words = heading:lower():gsub("–", ""):gsub("[^%w\128-\255 _-]", "")
    found[words:gsub(" ", "-")] = true
  end
  return found
end

test_all("every link, anchor and picture resolves", function(expect)
  for _, page in ipairs(PAGES) do
    for link in manual.prose(page):gsub("`[^`]*`", ""):gmatch "%]%(([^)]*)%)" do
      local file, anchor = link:match "^([^#]*)#?(.*)$"
      local target = file == "" and page or page:gsub("[^/]*$", "") .. file
      expect(link:find "^%a+:" or exists(target) and (anchor == "" or anchors(target)[anchor]),
        page, link)
    end
  end
end)

test_all("the README links to every page, or the index of the cases does", function(expect)
  for _, page in ipairs(PAGES) do
    local case_page = page:match "^docs/(cases/.*)"
    local index = manual.read(case_page and "docs/cases.md" or "README.md")
    expect(page == "README.md" or index:find("](" .. (case_page or page), 1, true), page)
  end
end)

test_all("every path of the source tree that is named exists", function(expect)
  local folders = { "cases", "examples", "lua", "man", "reference", "scripts", "src", "tests" }
  each_span(function(span, page)
    local path = span:match "^[%l%d_./-]+%f[ \0]"
    if path and util.index_of(folders, path:match "^(%l+)/") then
      expect(exists(path), page, path)
    end
  end)
end)

test_all("every shipped case has its page, and every CASE/STUDY exists", function(expect)
  local studies = {}
  for _, name in ipairs(catalogue.names()) do
    expect(exists("docs/cases/" .. name .. ".md") or names("docs/cases/self-checks.md", name), name)
    studies[name] = util.map(catalogue.load(name).studies, function(one) return one.name end)
  end
  each_span(function(span, page)
    local case, name = span:match "^([%l-]+)/([%w-]+)$"
    if studies[case] then expect(util.index_of(studies[case], name), page, span) end
  end)
end)

local function options_in(text)
  local found = {}
  for option in text:gmatch(OPTION) do found[option] = true end
  return found
end

local options_of = {}
for name in cli.run({ "--help" }).stdout:match("\nCommands:(\n.-)\n\n"):gmatch "\n   (%l+)" do
  options_of[name] = options_in(cli.run { name, "--help" }.stdout)
end

test_all("every option that is named exists, in its command if that is named", function(expect)
  local any = options_in("--version " .. manual.read "configure")
  for _, own in pairs(options_of) do any = util.merged(any, own) end
  any["--without-mpi"] = any["--with-mpi"]
  each_span(function(span, page)
    local known = span:find "^%-%-" and any or options_of[span:gsub("^dropbench ", ""):match "^%l+"]
    for option in pairs(known and options_in(span) or {}) do expect(known[option], page, span) end
  end)
end)

test_all("every command and option is named", function(expect)
  for command, own in pairs(options_of) do
    expect(names("docs/commands.md", "dropbench " .. command), command)
    for option in pairs(own) do
      expect(util.any(PAGES, function(page) return names(page, option) end), command, option)
    end
  end
end)

test_all("every common parameter is listed with its default and its choices", function(expect)
  local rows = {}
  local section = manual.read("docs/commands.md"):match "\n## Common parameters\n(.-)\n## "
  for listed, defaults, meaning in section:gmatch "\n| (`.-) | (.-) | (.-) |" do
    local next_default = defaults:gmatch " ?`?([^,`]+)`?,?"
    for name in listed:gmatch "`(.-)`" do
      rows[name] = { default = next_default(), text = defaults .. meaning }
      expect(keys.declared[name], name, "there is no such parameter")
    end
  end
  for name, parameter in pairs(keys.declared) do
    local row = rows[name] or { text = "" }
    expect(rows[name] and (parameter.default == nil
      or select(2, pcall(values.read, parameter, row.default)) == parameter.default), name)
    for _, choice in ipairs(parameter.choices or {}) do
      expect(row.text:find("`" .. choice .. "`", 1, true), name, choice)
    end
  end
end)

test_all("every function for scripts is named, and every named method exists", function(expect)
  local state_methods = {}
  for name in manual.read("lua/dropbench/run/state.lua"):gmatch "\nfunction State:(%l[%w_]*)" do
    state_methods[#state_methods + 1] = name
  end
  for _, interface in ipairs {
    { "docs/lua-api.md", util.sorted_keys(api) }, { "docs/lua-api.md", state_methods },
    { "docs/lua-api.md", util.map(study.methods(), function(name) return "t:" .. name end) },
    { "docs/exact-solutions.md", util.sorted_keys(api.exact) },
    { "docs/comparing-variants.md", util.sorted_keys(variants) },
  } do
    local page, functions = table.unpack(interface)
    expect(#functions > 0, page, "no functions were found")
    for _, name in ipairs(functions) do expect(names(page, name), page, name) end
  end
  each_span(function(span, page)
    local method = span:match "^t:([%w_]+)"
    if method then expect(util.index_of(study.methods(), method), page, span) end
  end)
end)

test_all("every JSON format is listed", function(expect)
  local code = cli.spawn { "grep", "-rhi", "format.* = .*\"dropbench-", "lua", cwd = cli.source }
  for format in code.stdout:gmatch '"(dropbench%-[%l-]+)"' do
    expect(names("docs/file-formats.md", format), format)
  end
end)

test_all("every field of a run's JSON, and every column of its series, is named", function(expect)
  local run = assert(json.decode(cli.run { "run", "droplet-convergence", "cells=6", "max_steps=1",
    "interval=1", "limiter=tvd", "--json" }.stdout))
  run.format, run.version = nil, nil
  local by_variable = { "total", "inflow", "min", "max" }
  for name in pairs(util.merged(run, run.series)) do
    local stem = name:match "^(%l+)_"
    local listed = util.index_of(by_variable, stem) and stem .. "_NAME" or name:gsub("_y$", "_x")
    expect(names("docs/commands.md", listed), name)
  end
end)

tap.done()
