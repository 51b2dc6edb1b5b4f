-- Results of several commands in one report: none is dropped, and none that is outdated passes.
local User = require "cli.user"
local cli = require "support.cli"
local faults = require "cluster.faults"
local project = require "store.project"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local PAIR = [[local limit = dofile(debug.getinfo(1, "S").source:sub(2):gsub("pair", "limit") .. "")
  local function run(t)
    t:expect("value", t.parameters.value, { at_most = limit })
    t:expect("read", dropbench.read_csv("data.csv")[1].x, { at_most = 1 })
  end
  return dropbench.case { parameters = { value = 1, threads = 1 },
    studies = { { name = "a", run = run }, { name = "b", run = run } } }]]

local function with_pair()
  local user = User.new()
  user:write("pair.lua", PAIR)
  user:write("limit.lua", "return 2")
  user:write("data.csv", "x\n1\n")
  return user
end

local EDITS = {
  ["pair.lua"] = PAIR .. " -- edited", ["limit.lua"] = "return 3", ["data.csv"] = "x\n0\n",
}

local function shard(user, index, ...)
  return user:run("verify", "pair.lua", "--shard", index .. "/2", "--out", "s" .. index, ...)
end

local function assert_no_pass(user, pattern, ...)
  local result = user:run("report", "--out", "whole", "--junit", "whole.xml", ...)
  tap.equal(result.status, 1, pattern)
  tap.matches(user:read "whole.xml", '<[ef]%a+ message="[^"]*' .. pattern)
  tap.matches(user:read "whole/index.html", pattern)
  tap.ok(not user:read("whole/index.html"):find "outcome pass", pattern)
end

tap.test("shards of different keys, patterns, tiers or baselines are no pass", function()
  local user = with_pair()
  shard(user, 2)
  for what, words in pairs {
    defaults = { "value=0" }, ["%-%-check"] = { "--check", "value" }, tiers = { "--tier", "paper" },
    baselines = { "--no-baselines" }, ["baselines:"] = { "--require-baselines" },
  } do
    shard(user, 1, table.unpack(words))
    assert_no_pass(user, "of different " .. what, "s1", "s2")
  end
end)

tap.test("a shard from before an edit is no pass, nor after an import", function()
  for name, text in pairs(EDITS) do
    local user = with_pair()
    shard(user, 1)
    shard(user, 2)
    user:write(name, text)
    shard(user, 1)
    assert_no_pass(user, "has changed since", "s1", "s2")
    user:run("history", "--store", "parts", "--import", "s2", "s1")
    assert_no_pass(user, "has changed since", "parts")
    user:run("history", "--store", "all", "--import", "whole/results.json")
    tap.equal(user:json("history", "--store", "all").entries[1].failed, 1)
  end
end)

tap.test("shards may differ in their folder, threads, order of patterns and spelling", function()
  local user, other = with_pair(), with_pair()
  shard(user, 1, "--check", "value", "--check", "read")
  user:run("verify", other:path "pair.lua", "--shard", "2/2", "--out", "s2", "threads=2", "value=1",
    "--check", "read", "--check", "value")
  local merged, result = user:json("report", "s1", "s2")
  tap.equal({ result.status, merged.summary.pass }, { 0, 4 })
end)

tap.test("--merge keeps a study from before an edit, and fails it until that is undone", function()
  for name, text in pairs(EDITS) do
    local user = with_pair()
    local function verify(study)
      return user:json("verify", "pair.lua", "--study", study, "--merge", "--out", "o")
    end
    local before = user:read(name)
    verify "a"
    user:write(name, text)
    local results, result = verify "b"
    tap.equal({ results.summary.pass, results.summary.fail }, { 4, 1 }, name)
    tap.matches(result.stderr, "kept from other commands have 1 failed check")
    assert_no_pass(user, "has changed since", "o")
    user:write(name, before)
    tap.equal(verify("b").summary.fail, 0, name)
    user:write(name, text)
    results = user:json("verify", user:study "t:check('c', true)", "--merge", "--out", "o")
    tap.equal(results.summary.fail, 2, name .. ", of a case that is not loaded")
  end
end)

tap.test("a file that a study writes for itself does not outdate another", function()
  local user = User.new()
  user:write("own.lua", [[local function study(name) return { name = name, run = function(t)
      io.open("scratch", "w"):write(name):close()
      t:check("reads it back", io.open("scratch"):read "a" == name)
    end } end
    return dropbench.case { studies = { study "a", study "b" } }]])
  user:run("verify", "own.lua")
  tap.equal(user:json("verify", "own.lua", "--study", "b", "--merge").summary.fail, 0)
end)

tap.test("a result from before an edit is not pinned", function()
  local user = User.new()
  local function verify(value, study)
    user:derive("case.lua", ([[studies = { { run = function(t) t:pin("x", %d, { within = 0 }) end },
      { run = function(t) t:pin("y", 1, { within = 0 }) end } }]]):format(value))
    user:run("verify", "case.lua", "--study", study)
  end
  verify(1, "study-1")
  verify(2, "study-2")
  tap.matches(user:run("baseline", "--update").stdout, "study%-1 [^\n]*its script has changed")
end)

-- The first command starts first, and ends only after the second has.
local OVERLAP = [[
  "$P" verify two.lua --merge --out o --study "$FIRST" --junit o.xml >/dev/null &
  until [ -e started ] || ((SECONDS > 60)); do sleep 0.02; done
  "$P" verify two.lua --merge --out o --study "$SECOND" --junit o.xml >/dev/null
  touch ended; wait]]

tap.test("commands that merge into one folder at once keep each other's studies", function()
  for first, second in pairs { fails = "passes", passes = "fails" } do
    local user = User.new()
    user:write("two.lua", [[local function study(name) return { name = name, run = function(t)
        os.execute "if mkdir started; then until [ -e ended ]; do sleep 0.02; done; fi 2>/dev/null"
        t:check(name, name == "passes")
        t:table { id = "same", columns = { name }, rows = { { 1 } } }
      end } end
      return dropbench.case { studies = { study "fails", study "passes" } }]])
    project.shell(user, OVERLAP, { FIRST = first, SECOND = second })
    local both = { pass = 1, fail = 1, deviation = 0, skip = 0 }
    tap.equal(user:read_json("o/results.json").summary, both, first)
    tap.matches(user:read "o.xml", '<testsuites [^>]*tests="2" failures="1"')
    tap.matches(user:read "o/index.html", "1 of 2 checks failed")
    tap.matches(user:read "o/tables/two-same.csv" .. user:read "o/tables/two-same-2.csv",
      "fails.*passes")
    for _, source in ipairs { "o", "o/store.sqlite" } do
      tap.equal(user:json("report", source, "--out", "again").summary, both, source)
    end
  end
end)

local MANY = [[local studies = {}
  for i = 1, %d do studies[i] = { name = "s" .. i, run = function(t) %s end } end
  return dropbench.case { studies = studies }]]

tap.test("so do many, without file locks, and after a writer was killed", function()
  local user = User.new()
  user:write("many.lua", MANY:format(6, "t:check('a', i ~= 3)"))
  user:write("holder.lua", [[local system = require "dropbench.native.system"
    local _ <close> = system.try_lock "o/results.json"
    os.execute "kill -9 $PPID"]])
  project.shell(user, [[mkdir o; "$P" lua holder.lua; ls o > held
    for i in 1 2 3 4 5 6; do "$P" verify many.lua --merge --out o --study s$i & done; wait]],
    faults { LOCK_ERROR = "37" }) -- ENOLCK
  tap.equal(user:read_json("o/results.json").summary,
    { pass = 5, fail = 1, deviation = 0, skip = 0 })
  tap.equal({ user:read "held", user:has "o/results.json.lock" }, { "results.json.lock\n", false })
end)

tap.test("the bytes written grow in proportion to the number of studies", function()
  local function written(count)
    local user = User.new()
    user:write("many.lua", MANY:format(count, [[for k = 1, 10 do t:check("c" .. k, true) end
      local file <close> = io.open "o/results.json"
      t:note(file and file:seek "end" .. "" or "0")]]))
    local sizes, total = {}, 0
    for _, study in ipairs(user:json("verify", "many.lua", "--out", "o").cases[1].studies) do
      sizes[study.notes[1]] = true
    end
    for size in pairs(sizes) do total = total + tonumber(size) end
    return total / #user:read "o/results.json"
  end
  -- In units of the last results.json; saving after each study would make it about 60. A saving
  -- waits for twenty times its own duration, so a busy machine makes hardly more of them.
  local files = written(120)
  tap.ok(files > 0 and files < 20, files)
end)

tap.test("quick studies that waited to be saved outlive a kill", function()
  local user = User.new()
  user:write("many.lua", MANY:format(30, [[
    if i == 30 and not io.open "spare" then os.execute "kill -9 $PPID" end t:check('a', i ~= 29)]]))
  user:run("verify", "many.lua", "--out", "o")
  local function ran(results)
    return #util.filter(results.cases[1].studies, function(study) return study.checks end)
  end
  tap.equal(ran(user:json("report", "o", "--out", "drawn")), 29)
  user:write("spare", "")
  tap.equal(user:json("verify", "many.lua", "--out", "o", "--merge", "--study", "s30").summary,
    { pass = 29, fail = 1, deviation = 0, skip = 0 })
end)

tap.test("shards without digests, as older releases wrote them, still merge", function()
  local user = with_pair()
  for i = 1, 2 do shard(user, i) end
  local old = user:read_json "s2/results.json"
  old.chain, old.shard.baselines, old.cases[1].digest, old.cases[1].loaded = nil, nil, nil, nil
  for _, study in ipairs(old.cases[1].studies) do study.script_digest, study.read = nil, nil end
  cli.write(user:path "old.json", require("dropbench.base.json").encode(old))
  local merged, result = user:json("report", "s1", "old.json")
  tap.equal({ result.status, merged.summary.pass }, { 0, 4 })
end)

tap.done()
