-- A file system without locks, and a store that another process holds.
local User = require "cli.user"
local cli = require "support.cli"
local faults = require "cluster.faults"
local json = require "dropbench.base.json"
local project = require "store.project"
local tap = require "support.tap"

local ENOSYS, ENOLCK = "38", "37"

-- `soon` runs the program and `await` waits for a condition; both end a hang as a failure.
local function shell(user, code, script)
  return project.shell(user, [[soon() { timeout -s KILL 60 "$P" "$@"; }
    await() { until eval "$1"; do ((SECONDS < 60)) && sleep 0.02 || exit 99; done; }
    ]] .. script, faults { LOCK_ERROR = code, SOURCE = cli.source, DROPBENCH = cli.program })
end

-- Starts a process, $holder, that stays in the middle of a write which has reached the file.
local HOLD = [=[
  cat > hold.lua <<'END'
  require("dropbench.store").for_command({ out = "o" }):write(function(db)
    db:script "PRAGMA cache_size = 1; INSERT INTO parts VALUES ('half', zeroblob(1e6))"
    io.open("held", "w"):close()
    for _ = 1, 3000 do
      if io.open "release" then return end
      require("dropbench.native.workers").sleep(0.02)
    end
  end)
END
  "$P" lua hold.lua 2> holder.log & holder=$!
  trap 'kill -9 $holder 2> /dev/null' EXIT
  await '[ -e held ]'
]=]

local function soundness(user)
  return { project.sql(user, "PRAGMA integrity_check", "o/store.sqlite")[1].integrity_check,
    #project.sql(user, "SELECT 1 FROM parts WHERE digest = 'half'", "o/store.sqlite"),
    cli.spawn { "find", user:path "o", "-name", "store.sqlite.lock*" }.stdout }
end

for _, code in ipairs { ENOSYS, ENOLCK } do
  local name = code == ENOSYS and "ENOSYS" or "ENOLCK"
  tap.test(name .. ": a shard keeps its checkpoint, resumes, and is then reused", function()
    local user = User.new()
    user:study [[t:finishes(t:run({ snapshots = { 0.05 } }, { observe = function(state)
      if state.time < 0.1 then
        require("dropbench.native.system").spawn { "sh", "-c", "kill -s TERM $PPID" }
      end
    end }))]]
    local function shard() return shell(user, code, "soon verify case.lua --shard 1/1 --json") end
    local stopped = shard()
    tap.equal(stopped.status, 75, stopped.stderr)
    tap.matches(stopped.stderr, "resumes from step")
    local resumed = json.decode(shard().stdout).cases[1].studies[1].runs[1]
    local reused = json.decode(shard().stdout).cases[1].studies[1].runs[1]
    tap.equal({ resumed.resumed, reused.reused }, { 1, true })
  end)

  tap.test(name .. ": snapshots and exports are written and scored", function()
    local result = shell(User.new(), code, [[set -e; soon run wave.lua --out r --checkpoint c.h5
      soon export wave.lua --out e.h5
      soon score wave.lua e.h5; soon score wave.lua r/snapshot-final.hdf]])
    tap.equal(result.status, 0, result.stderr)
  end)

  tap.test(name .. ": a night excludes another, and a killed one does not", function()
    local user = project.new()
    user:write("slow", "#!/bin/sh\necho $$ > started; exec sleep 60")
    local result = shell(user, code, [[chmod +x slow; night=$SOURCE/scripts/nightly.sh
      DROPBENCH=./slow "$night" o & first=$!
      await '[ -s started ] || ! kill -0 $first'
      "$night" o smooth.lua; echo "second $?"
      kill -9 $first $(cat started); wait $first
      "$night" o smooth.lua > log; echo "third $?"
      mkdir o/nightly.running && touch o/nightly.running/1@elsewhere
      DROPBENCH=true "$night" o > log; echo "beside another host $?"
      touch -d '13 hours ago' o/nightly.running/*
      DROPBENCH=true "$night" o > log; echo "after another host $?"; echo o/nightly.*]])
    tap.equal(result.stdout, "second 75\nthird 0\nbeside another host 75\nafter another host 0\n"
      .. "o/nightly.lock\n", result.stderr)
  end)
end

tap.test("without locks, writers take turns and no write is lost", function()
  local user = User.new()
  user:write("count.lua", [[local store = require("dropbench.store").for_command { out = "o" }
    for _ = 1, 15 do
      store:write(function(db)
        local count = db:query("SELECT count(*) AS n FROM texts")[1].n
        require("dropbench.native.workers").sleep(0.002)
        db:query("INSERT INTO texts (text) VALUES (?)", count)
      end)
    end]])
  tap.equal(shell(user, ENOSYS, "for _ in 1 2 3 4; do soon lua count.lua & done; wait").stderr, "")
  tap.equal(project.sql(user, "SELECT count(*) AS n FROM texts", "o/store.sqlite")[1].n, 60)
  tap.equal(soundness(user), { "ok", 0, "" })
end)

tap.test("without locks, a store in a read-only folder can be read", function()
  local result = shell(project.new(), ENOLCK, [[soon verify smooth.lua --out o > log; chmod -R a-w o
    [ "$(id -u)" != 0 ] || unprivileged="setpriv --bounding-set=-dac_override"
    $unprivileged timeout -s KILL 60 "$P" history --store o --json]])
  tap.equal(#json.decode(result.stdout).entries, 1, result.stderr)
end)

tap.test("a killed writer leaves no lock that blocks, and its write is undone", function()
  local user = project.new()
  local result = shell(user, ENOSYS, HOLD .. "kill -9 $holder; soon verify smooth.lua --out o")
  tap.equal(result.status, 0, result.stderr)
  tap.equal(soundness(user), { "ok", 0, "" })
end)

tap.test("another machine's lock holds for five minutes, and its loser cannot commit", function()
  local user = User.new()
  user:write("try.lua", [[print((pcall(require("dropbench.native.sqlite").open,
    "o/store.sqlite", false, 0)))]])
  local result = shell(user, ENOSYS, HOLD .. [[owner=o/store.sqlite.lock/1.1@elsewhere
    touch -d '1 hour ago' o/store.sqlite.lock/*; soon lua try.lua
    mv o/store.sqlite.lock/* $owner
    touch -d '4 minutes ago' $owner; soon lua try.lua
    touch -d '6 minutes ago' $owner; soon lua try.lua
    touch release; wait $holder]])
  tap.equal(result.stdout, "false\nfalse\ntrue\n")
  tap.matches(user:read "holder.log", "another machine has taken its lock")
  tap.equal(soundness(user), { "ok", 0, "" })
end)

tap.test("SIGTERM ends the wait for a store, with locks and without", function()
  for _, code in ipairs { "0", ENOLCK } do
    local result = shell(project.new(), code, HOLD .. [[
      "$P" verify smooth.lua --out o & waiter=$!
      trap 'kill -9 $holder $waiter 2> /dev/null' EXIT
      await 'ls -l /proc/$waiter/fd | grep -q store.sqlite'
      kill -TERM $waiter; await '! kill -0 $waiter 2> /dev/null'; wait $waiter]])
    tap.equal(result.status, 75, result.stderr)
    tap.matches(result.stderr, "stopped by SIGTERM while another process held the store")
  end
end)

tap.test("with locks, an HDF5 file that its writer still holds is refused", function()
  local user = User.new()
  user:run("export", "wave.lua", "--out", "e.h5")
  tap.matches(cli.spawn { "flock", "e.h5", cli.program, "score", "wave.lua", "e.h5",
    cwd = user.folder }.stderr, "still being written")
end)

tap.done()
