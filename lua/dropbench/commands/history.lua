-- dropbench history: what a store's entries measured, commit by commit, and where that changed.
local catalogue = require "dropbench.case.catalogue"
local changes = require "dropbench.history.changes"
local entries = require "dropbench.store.entries"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local number = require "dropbench.base.number"
local options = require "dropbench.report.options"
local page = require "dropbench.history.page"
local provenance = require "dropbench.run.provenance"
local report = require "dropbench.report"
local reusable = require "dropbench.store.reusable"
local selection = require "dropbench.case.selection"
local sources = require "dropbench.store.sources"
local store = require "dropbench.store"
local tables = require "dropbench.history.tables"
local text = require("dropbench.report.tables").text
local tracks = require "dropbench.history.tracks"
local util = require "dropbench.base.util"

local command = {
  name = "history", summary = "Show results by commit, and the first entry at which each changed.",
}

local MOST_ROWS, MOST_TABLES = 5, 12 -- changes of one study; studies or tracks listed by entry
local MOST_ENTRIES = 1000000

---@param parser table
function command.configure(parser)
  parser:argument("CASE", "Names or scripts; all cases in the store by default.")
    :argname("CASE"):target("cases"):args("*")
  selection.add_options(parser)
  parser:option("--last", "Look at the last N entries.", "100"):argname("N")
  parser:option("--slowdown", "Flag a time that grows by more than this.", "30"):argname("PERCENT")
  parser:flag("--all", "List every change and value, however many.")
  parser:mutex(
    parser:option("--compare", "Two entries, each by its number, its commit or 'last'.")
      :args(2):argname { "A", "B" }:overwrite(false),
    parser:option("--import", "Add the entries of other stores or results.json files.")
      :args("+"):argname("SOURCE"):overwrite(false),
    parser:option("--prune", "Free the space of reports but the last N of each tier, and of runs "
      .. "that only older builds could reuse. The history stays."):argname("N"):overwrite(false))
  options.add_out(parser, "The folder whose store is read; the page goes to DIR/history.")
  store.add_option(parser)
  options.add_json(parser)
end

---@param arguments table
---@param document table
---@param lines string[] what is printed without --json
local function show(arguments, document, lines)
  options.print(arguments.json and json.encode(document) or table.concat(lines, "\n"))
end

---@param arguments table
local function import(arguments)
  local opened = util.map(arguments.import, sources.open)
  local target = store.for_command { store = store.path_for(arguments) }
  local document, lines = { format = "dropbench-import", version = 1, sources = {} }, {}
  for i, source in ipairs(opened) do
    local added, left_out = sources.import(source, target)
    document.sources[i] = { path = arguments.import[i], added = added, left_out = left_out }
    lines[i] = ("%s: added %s%s"):format(util.one_line(arguments.import[i]),
      number.count(added, "entry", "entries"),
      left_out > 0 and (", and left out %d that are here or pruned"):format(left_out) or "")
  end
  show(arguments, document, lines)
end

---@param kept Store
---@param arguments table
local function prune(kept, arguments)
  local count = options.number("--prune", arguments.prune, 0, MOST_ENTRIES)
  local document = { format = "dropbench-prune", version = 1,
    bytes_before = lfs.attributes(kept.path, "size") }
  document.pruned = kept:write(function(db)
    reusable.keep_builds(db, math.min(count, 1))
    return entries.prune(db, count)
  end)
  kept:compact()
  document.checkpoints = reusable.remove_stale_checkpoints(kept:checkpoint_folder())
  document.bytes = lfs.attributes(kept.path, "size")
  show(arguments, document, { ("Pruned %s and %s; the store has %.1f MB, from %.1f."):format(
    number.count(document.pruned, "entry", "entries"),
    number.count(document.checkpoints, "stale checkpoint"), document.bytes / 1e6,
    document.bytes_before / 1e6) })
end

---Reads the tracks that the user selects; to select none is an error.
---@param db userdata
---@param rows table[] entries
---@param arguments table
---@return Lineage[]
local function selected_tracks(db, rows, arguments)
  local cases = util.map(arguments.cases, catalogue.name_of)
  local known = util.map(db:query "SELECT DISTINCT case_name FROM studies ORDER BY 1",
    function(row) return row.case_name end)
  for _, name in ipairs(cases) do
    if not util.index_of(known, name) then failure.unknown("case in the store:", name, known) end
  end
  local lineages = tracks.read(db, util.map(rows, function(row) return row.id end),
    { cases = cases, study = arguments.study, check = arguments.check, across = arguments.compare })
  local found = {}
  for _, lineage in ipairs(lineages) do
    for _, track in ipairs(lineage.tracks) do found[#found + 1] = { lineage.id, track.name } end
  end
  selection.require_studies(arguments.study, util.map(lineages, function(one) return one.id end))
  selection.require_checks(arguments.check, found)
  return lineages
end

---@param lists Change[][] each change gets its entry's commit
---@param rows table[]
---@return table<integer, table> the rows by their id
local function add_commits(lists, rows)
  local entry_of = {}
  for _, row in ipairs(rows) do entry_of[row.id] = row end
  for _, list in ipairs(lists) do
    for _, item in ipairs(list) do item.commit = item.entry and entry_of[item.entry].commit_id end
  end
  return entry_of
end

---@param kept Store
---@param arguments table
---@param allowed number
local function compare(kept, arguments, allowed)
  local pair
  local lineages = kept:read(function(db)
    local rows = entries.list(db)
    pair = util.map(arguments.compare, function(name) return entries.find(rows, name) end)
    if pair[1] == pair[2] then failure.input("--compare names entry %d twice", pair[1].id) end
    return selected_tracks(db, pair, arguments)
  end)
  local found = changes.between(lineages, pair[1].id, pair[2].id, allowed)
  add_commits({ found.differences, found.speeds }, pair)
  local lines = { ("From %s to %s: %s, and %d the same.\n"):format(tables.entry_name(pair[1]),
    tables.entry_name(pair[2]), number.count(#found.differences, "difference"), found.same) }
  lines[#lines + 1] = #found.differences > 0 and text(tables.changes("Differences",
    found.differences, arguments.all and math.huge or MOST_ROWS)) or nil
  lines[#lines + 1] = #found.speeds > 0 and text(tables.speeds("Speed", found.speeds)) or nil
  show(arguments, util.merged(found, { format = "dropbench-comparison", version = 1,
    entries = pair }), util.extend(lines, util.map(found.remarks, util.one_line)))
end

---@param db userdata
---@param arguments table
---@return table history
local function read_history(db, arguments)
  local rows, last = entries.list(db), options.number("--last", arguments.last, 1, MOST_ENTRIES)
  if #rows == 0 then failure.input("the store has no entries") end
  local history = { format = "dropbench-history", version = 1, earlier = math.max(0, #rows - last) }
  rows = table.move(rows, history.earlier + 1, #rows, 1, {})
  history.studies = selected_tracks(db, rows, arguments)
  local concerned = {}
  for _, lineage in ipairs(history.studies) do
    for _, id in ipairs(lineage.entries) do concerned[id] = true end
  end
  history.entries = util.filter(rows, function(row)
    return concerned[row.id] or #arguments.cases + #arguments.study == 0
  end)
  for _, row in ipairs(history.entries) do
    local counts = db:query([[SELECT total(verdict = 'pass') AS passed,
      total(verdict = 'fail') AS failed FROM checks
      WHERE study IN (SELECT id FROM studies WHERE entry = ? AND NOT merged)]], row.id)[1]
    row.passed, row.failed = math.tointeger(counts.passed), math.tointeger(counts.failed)
  end
  return history
end

---@param history table
---@param entry_of table<integer, table>
---@param arguments table
---@return string[]
local function history_lines(history, entry_of, arguments)
  local lines, listed = { text(tables.entries(history.entries)) }, {}
  for _, lineage in ipairs(history.studies) do
    for _, track in ipairs(lineage.tracks) do listed[#listed + 1] = { lineage, track } end
  end
  local count = arguments.all and #listed
    or #arguments.check > 0 and math.min(#listed, MOST_TABLES) or 0
  for i = 1, count do lines[i + 1] = text(tables.track(listed[i][1], listed[i][2], entry_of)) end
  for _, lineage in ipairs(count == 0 and #history.studies <= MOST_TABLES and history.studies or {})
  do
    local overview = tables.study(lineage, entry_of)
    lines[#lines + 1] = overview and text(overview)
  end
  util.extend(lines, util.map(tables.changes_by_entry(history.changes, history.entries,
    arguments.all and math.huge or MOST_ROWS), text))
  lines[#lines + 1] = #history.changes == 0 and "No check or pinned quantity changed." or nil
  lines[#lines + 1] = #history.slowdowns == 0 and "Nothing slowed down on any one machine."
    or text(tables.speeds("Slowdowns, each against the same machine", history.slowdowns))
  lines[#lines + 1] = count < #listed and ("There are %d checks and quantities; CASE, --study, "
    .. "--check or --all lists them by entry."):format(#listed) or nil
  lines[#lines + 1] = history.earlier > 0 and ("%s left out; see --last."):format(
    number.count(history.earlier, "earlier entry is", "earlier entries are")) or nil
  lines[#lines + 1] = history.report and "Report: " .. util.one_line(history.report)
  return lines
end

---The page is not worth an error: a store may be read where nothing can be written.
---@param history table
---@param arguments table
---@return string? path
local function draw(history, arguments)
  local folder = (arguments.out or options.DEFAULT_FOLDER):gsub("/+$", "") .. "/history"
  local ready, problem = failure.protect(files.prepare_folder, folder)
  if not ready then return failure.warn("%s; there will be no page", problem.message) end
  local path, warnings = report.write(page.document(history,
    provenance.heading("dropbench history", arguments.command_line), #arguments.check > 0), folder)
  for _, warning in ipairs(warnings) do failure.warn("%s", warning) end
  return path
end

---@param kept Store
---@param arguments table
---@param allowed number
local function list(kept, arguments, allowed)
  local history = kept:read(function(db) return read_history(db, arguments) end)
  history.changes, history.slowdowns = changes.all(history.studies, allowed)
  local entry_of = add_commits({ history.changes, history.slowdowns }, history.entries)
  history.report = draw(history, arguments)
  show(arguments, history, arguments.json and {} or history_lines(history, entry_of, arguments))
end

---@param arguments table
---@return integer status
function command.run(arguments)
  if arguments.out == "" then failure.input("the output folder needs a name") end
  if (arguments.import or arguments.prune)
    and #arguments.cases + #arguments.study + #arguments.check > 0 then
    failure.input("--import and --prune take whole entries, and no CASE, --study or --check")
  end
  local allowed = options.number("--slowdown", arguments.slowdown, 1, 10000) / 100
  local path = store.path_for(arguments)
  if arguments.import then
    import(arguments)
  elseif arguments.prune then
    prune(store.existing(path), arguments)
  else
    -- An --out folder with no store of its own only says where the page goes.
    local usual = store.path_for { store = arguments.store }
    path = not files.is_file(path) and files.is_file(usual) and usual or path
    local action = arguments.compare and compare or list
    action(store.existing(path), arguments, allowed)
  end
  return 0
end

return command
