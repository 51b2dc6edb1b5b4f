local User = require "cli.user"
local cli = require "support.cli"
local packing = require "dropbench.base.packing"
local project = require "store.project"
local schema = require "dropbench.store.schema"
local store = require "dropbench.store"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local AWKWARD = require("support.reports").AWKWARD .. "'); DROP TABLE checks; --"

tap.test("report draws what verify drew, without the script and without solving", function()
  local user = User.new()
  local results = user:json("verify", "--out", "a", user:study(([[
    local runs = t:sweep { cells = { 4, 6 }, interval = 0.05 }
    t:expect(%q, 0 / 0, { at_most = 1 }) t:compare(runs)]]):format(AWKWARD)))
  os.remove(user:path "case.lua")
  os.remove(user:path "a/results.json")
  local again, result = user:json("report", "a", "--out", "b")
  tap.equal({ again.cases, again.summary, result.status }, { results.cases, results.summary, 1 })
  local figure = "/figures/case-series-kinetic_energy.dat"
  tap.equal(user:read("b" .. figure), user:read("a" .. figure))
  tap.equal(project.sql(user, "SELECT name, verdict FROM quantities WHERE verdict NOT NULL",
    "a/store.sqlite"), { { name = AWKWARD, verdict = "fail" } })
  local entry = project.sql(user, "SELECT * FROM entries", "a/store.sqlite")[1]
  tap.equal({ entry.commit_id, entry.compiler, entry.flags, entry.cpu, entry.threads },
    { results.build.commit, results.build.compiler, results.build.flags, results.machine.cpu,
      results.machine.threads })
end)

tap.test("processes that share a new store lose nothing", function()
  local user = project.new()
  local result = project.shell(user, [[
    for u in 1 2 3 4 5 6; do dropbench verify smooth.lua u=$u >/dev/null || echo failed & done
    wait]])
  tap.equal({ result.stdout, result.stderr }, { "", "" })
  tap.equal(project.sql(user, [[SELECT (SELECT sum(finished) FROM entries) AS entries,
    (SELECT count(*) FROM runs) AS runs, (SELECT count(*) FROM reusable) AS reusable]]),
    { { entries = 6, runs = 12, reusable = 12 } })
end)

tap.test("a file that is no store, or of a later version, is refused and left alone", function()
  local user = project.new()
  user:run("verify", "smooth.lua", "--store", "later")
  user:write("cut", user:read("later"):sub(1, 6000))
  project.sql(user, "PRAGMA user_version = 99", "later")
  project.sql(user, "CREATE TABLE mine (a)", "theirs")
  user:write("text", ("Not a database.\n"):rep(20))
  for name, message in pairs { later = "version 99.*newer dropbench", cut = "damaged",
    theirs = "not a dropbench store", text = "not a dropbench store" } do
    local before = user:read(name)
    user:refused(message, "verify", "smooth.lua", "--store", name)
    user:refused(message, "history", "--store", name)
    tap.equal(user:read(name), before, name)
  end
  user:refused("no store at none", "report", "--store", "none")
  tap.ok(not user:has "none")
end)

tap.test("a store that cannot be made is an error only if the user named it", function()
  local user = project.new()
  user:refused("cannot write the store", "verify", "smooth.lua", "--store", "wave.lua/store")
  project.shell(user, "rm -rf dropbench-out; mkdir -p dropbench-out/store.sqlite")
  local result = user:run("verify", "smooth.lua")
  tap.equal(result.status, 0)
  tap.matches(result.stderr, "nothing will be reused or kept")
end)

tap.test("a store in a read-only folder can be read, and verify goes on without it", function()
  local user = project.new()
  user:run("verify", "smooth.lua")
  local result = project.shell(user, [[
    [ "$(id -u)" != 0 ] || dropbench() { setpriv --bounding-set=-dac_override "$P" "$@"; }
    chmod -R a-w dropbench-out
    dropbench history >/dev/null; echo $?
    dropbench report --out elsewhere >/dev/null; echo $?
    dropbench verify smooth.lua >/dev/null; echo $?
    chmod -R u+w dropbench-out]])
  tap.equal(result.stdout, "0\n0\n0\n", result.stderr)
  tap.matches(result.stderr, "there will be no page.*nothing will be reused")
end)

tap.test("a full disk costs neither the verdicts nor the store's earlier entries", function()
  local user = project.new()
  user:run("verify", "smooth.lua", "--store", "s")
  user:study "t:finishes(t:run({}, { observe = function() return ('x'):rep(1e6) end }))"
  local result = project.shell(user,
    "trap '' XFSZ; ulimit -f 400; dropbench verify case.lua --store s")
  tap.equal(result.status, 2)
  tap.matches(result.stdout, "PASS: 1 passed")
  tap.matches(result.stderr, "cannot write the store s")
  tap.equal(user:json("report", "--store", "s", "--entry", "1").summary.pass, 2)
end)

tap.test("what a store lacks is said, and is taken from the folder's results.json", function()
  local user = User.new()
  user:run("verify", user:study "t:check('a', false)", "--out", "o")
  local whole = user:read_json "o/results.json"
  for _, loss in ipairs { "studies", "entries" } do
    project.sql(user, "DELETE FROM " .. loss, "o/store.sqlite")
    tap.ok(user:run("report", "o/store.sqlite").status > 0, loss)
    tap.equal(user:run("report", "o").status, 1, loss)
    tap.equal(user:read_json("o/results.json").cases, whole.cases, loss)
  end
end)

tap.test("a damaged run is made again", function()
  local user = project.new()
  user:run("verify", "smooth.lua")
  project.sql(user, "UPDATE reusable SET bytes = substr(bytes, 1, 99) WHERE rowid = 1")
  tap.equal(project.reused(user:json("verify", "smooth.lua").cases[1].studies[1]), 1)
end)

tap.test("an older store is upgraded in one step, or not at all", function()
  local user = project.new()
  user:run("verify", "smooth.lua", "--store", "s")
  local function read()
    return store.existing(user:path "s"):read(function(db)
      return db:query "SELECT user_version, added FROM pragma_user_version, entries"
    end)
  end
  local _ <close> = setmetatable({}, { __close = function() table.remove(schema.STEPS) end })
  table.insert(schema.STEPS, "ALTER TABLE entries ADD added DEFAULT 7; SELECT * FROM absent")
  tap.fails(read, "absent")
  tap.equal(user:run("report", "--store", "s").status, 0)
  schema.STEPS[#schema.STEPS] = "ALTER TABLE entries ADD added DEFAULT 7"
  tap.equal(read(), { { user_version = #schema.STEPS, added = 7 } })
end)

tap.test("pruning frees the reports' space, and keeps the history", function()
  local user = User.new()
  for night = 1, 3 do
    user:run("verify", user:study(("t:expect('a', %d, { above = 0 }) "
      .. "t:run { interval = 1e-9, cells = 30, u = %d }"):format(night, night)))
  end
  local before = user:json "history"
  local pruned = user:json("history", "--prune", "1")
  tap.ok(pruned.pruned == 2 and pruned.bytes < pruned.bytes_before)
  tap.equal(user:json("history").studies, before.studies)
  user:refused("pruned", "report", "--entry", "1")
  tap.equal(#user:json("report").cases[1].studies[1].runs[1].series.time > 50, true)
end)

tap.test("pruning spares a command that is under way, and the last whole report", function()
  local user = User.new()
  user:run("verify", user:study "t:check('a', true)")
  user:run("verify", "case.lua", "--max-wall", "0")
  tap.equal(user:json("history", "--prune", "1").pruned, 0)
  user:run("verify", user:study(("os.execute %q t:check('a', true)"):format(
    ("'%s' history --prune 0"):format(cli.program))))
  tap.equal(user:json("report", "--entry", "3").summary.pass, 1)
  project.sql(user, "UPDATE entries SET started = '2020-01-01T00:00:00Z' WHERE id = 2")
  tap.equal(user:json("history", "--prune", "1").pruned, 1)
end)

tap.test("benchmarks and scores are kept beside studies", function()
  local kept = store.for_command { store = cli.tmpdir() .. "/s" }
  local id = kept:keep { kind = "bench", title = "A", command_line = {}, document = { a = 1 },
    groups = { { case = "c", name = "g", measurements = { { name = "m", value = 2 } } } } }
  local found = kept:documents "bench"
  tap.equal({ #found, found[1].id, found[1].document }, { 1, id, { a = 1 } })
end)

-- The fixtures are never rewritten: a later version adds its own.
local function with_fixture(name)
  local user = User.new()
  user:write(name, cli.read(cli.source .. "/tests/store/fixtures/" .. name))
  return user
end

tap.test("a store of version 1 opens whole", function()
  local user = with_fixture "store-1.sqlite"
  local expected = with_fixture("store-1-entry-2.json"):read_json "store-1-entry-2.json"
  local found = user:json("report", "store-1.sqlite", "--entry", "2")
  tap.equal({ found.cases, found.build, found.machine },
    { expected.cases, expected.build, expected.machine })
  tap.equal(#user:json("report", "store-1.sqlite").cases[1].studies[1].runs, 2)
  local history = user:json("history", "--store", "store-1.sqlite")
  tap.equal(util.map(history.entries, function(entry) return entry.kind end),
    { "verify", "verify", "sweep" })
  tap.equal({ history.changes[1].entry, history.changes[1].name }, { 2, "finest error" })
  tap.equal(user:json("history", "--import", "store-1.sqlite").sources[1].added, 3)
  for _, row in ipairs(project.sql(user, "SELECT bytes FROM reusable", "store-1.sqlite")) do
    tap.equal(packing.unpack(row.bytes).fields.status, "finished")
  end
  tap.equal(user:run("verify", project.write(user, 0.2), "--store", "store-1.sqlite").status, 0)
end)

tap.test("a results.json from before the store is drawn, imported once, and merged with", function()
  local user = with_fixture "results-1.json"
  tap.equal(user:json("report", "results-1.json", "--out", "o").summary.pass, 2)
  for added = 1, 0, -1 do
    tap.equal(user:json("history", "--import", "results-1.json").sources[1].added, added)
  end
  tap.equal(user:json("report").cases[1].studies, user:read_json("results-1.json").cases[1].studies)
  user:refused("older than baselines", "baseline", "--update")
  local merged = user:json("verify", user:study "t:check('a', true)", "--out", "o", "--merge")
  tap.equal(project.studies(merged).order.merged, true)
  tap.equal(user:json("report", "o").cases, merged.cases)
end)

tap.done()
