-- dropbench report: draws stored results again, those of several shards as one. It never solves.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local gather = require "dropbench.execute.gather"
local json = require "dropbench.base.json"
local junit = require "dropbench.report.junit"
local lfs = require "lfs"
local lines = require "dropbench.reproduction.lines"
local options = require "dropbench.report.options"
local report = require "dropbench.report"
local reproduction = require "dropbench.reproduction"
local results = require "dropbench.store.results"
local sources = require "dropbench.store.sources"
local store = require "dropbench.store"
local superseded = require "dropbench.store.superseded"
local util = require "dropbench.base.util"

local command = { name = "report", summary = "Draw stored results again, or merge several." }

---@param parser table
function command.configure(parser)
  parser:argument("SOURCE", "Stores, results.json files, or folders with either; by default the "
    .. "store. Of each store, the latest verify or sweep is taken.")
    :argname("SOURCE"):target("sources"):args("*")
  parser:option("--entry", "Another entry of the store, by its number or commit.")
    :argname("ENTRY"):overwrite(false)
  parser:flag("--reproduction", "Draw a verdict on each claim of the paper, or of your own case, "
    .. "in place of the page. It goes to dropbench-out/reproduction by default.")
  parser:flag("--merge", "Keep in the reproduction what was drawn before from other studies.")
  options.add_out(parser, "Where the report goes; the SOURCE if that is one folder, and otherwise "
    .. "dropbench-out/report.")
  store.add_option(parser)
  junit.add_option(parser)
  options.add_json(parser)
end

---With no source named: --store, else the results in the --out folder, else the default store.
---@param arguments table
---@return Source[]
local function named_sources(arguments)
  if #arguments.sources > 0 then
    if arguments.store then failure.input("name the stores as SOURCE or by --store, not both") end
    return util.map(arguments.sources, sources.open)
  end
  if arguments.out and not arguments.store then
    local function has(name) return files.is_file(arguments.out .. "/" .. name) end
    if has(store.FILE) or has(results.FILE) and not files.is_file(store.path_for {}) then
      return { sources.open(arguments.out) }
    end
  end
  return { { store = store.existing(store.path_for { store = arguments.store }) } }
end

---@param arguments table
---@return string
local function out_folder(arguments)
  local only = #arguments.sources == 1 and arguments.sources[1]
  return arguments.out or only and lfs.attributes(only, "mode") == "directory" and only
    or options.DEFAULT_FOLDER .. "/report"
end

---@param arguments table
---@return boolean whether the report is drawn again where its results are
local function in_place(arguments)
  local folder = out_folder(arguments)
  if #arguments.sources == 0 then return arguments.out ~= nil and not arguments.store end
  return util.any(arguments.sources, function(source)
    return files.same(source, folder) or files.same(source, folder .. "/" .. results.FILE)
      or files.same(source, folder .. "/" .. store.FILE)
  end)
end

---@param named Source[]
---@param entry string?
---@return table[]
local function documents_of(named, entry)
  if entry and #named > 1 then failure.input("--entry needs one store, not several") end
  local documents = {}
  for _, source in ipairs(named) do util.extend(documents, sources.latest(source, entry)) end
  return documents
end

---@param arguments table
---@return integer status
local function reproduce(arguments)
  if arguments.junit then failure.input("--reproduction writes no JUnit file") end
  local folder = options.path(arguments.out, "reproduction")
  reproduction.check_folder(folder)
  local documents = documents_of(named_sources(arguments), arguments.entry)
  local outcome, warnings = reproduction.write(documents, folder, arguments.merge)
  for _, warning in ipairs(warnings) do failure.warn("%s", warning) end
  if arguments.json then
    options.print(json.encode { format = reproduction.FORMAT, version = reproduction.VERSION,
      report = outcome.page, claims = outcome.claims })
  else
    for _, kind in ipairs(lines.kinds(outcome.claims)) do
      local count = #util.filter(outcome.claims, function(line) return lines.kind(line) == kind end)
      options.print(("%3d %s"):format(count, lines.WORDS[kind]))
    end
    options.print("Reproduction: ", util.one_line(outcome.page))
  end
  return outcome.failed and 1 or 0
end

---@param arguments table
---@return integer status
local function draw(arguments)
  if arguments.merge then
    failure.input("--merge goes with --reproduction; to merge reports, name each as a SOURCE")
  end
  local folder = out_folder(arguments)
  local _ <close> = folder ~= "" and results.lock(folder)
  local named = named_sources(arguments)
  local documents = documents_of(named, arguments.entry)
  local document = gather.documents(documents)
  junit.prepare(arguments.junit)
  local page, warnings = report.write(document, folder)
  if not (#named == 1 and named[1].path and files.same(named[1].path,
    folder .. "/" .. results.FILE)) then
    files.write(folder .. "/" .. results.FILE, json.encode(document) .. "\n")
  end
  if arguments.junit then junit.write(arguments.junit, document) end
  for _, warning in ipairs(warnings) do failure.warn("%s", warning) end

  local counts = document.summary
  if arguments.json then
    options.print(json.encode(util.merged(document, { report = page })))
  else
    for _, sentence in ipairs(document.missing or {}) do
      options.print("Incomplete: ", util.one_line(sentence))
    end
    if counts then
      options.print(("%d passed, %d failed, %d known to deviate (%s tier)"):format(counts.pass,
        counts.fail, counts.deviation, document.tier))
    end
    options.print("Report: ", util.one_line(page))
  end
  return (document.missing or results.tally(document).fail > 0) and 1 or 0
end

---@param arguments table
---@return integer status
function command.run(arguments)
  if arguments.reproduction then return reproduce(arguments) end
  local outputs = { folder = not in_place(arguments) and out_folder(arguments) or nil,
    junit = arguments.junit }
  return superseded.guard(outputs, arguments.command_line, draw, arguments)
end

return command
