-- scripts/slurm-array.sh, against a mock of Slurm.
local User = require "cli.user"
local cli = require "support.cli"
local project = require "store.project"
local tap = require "support.tap"
local util = require "dropbench.base.util"

-- Jobs run at once, and as with SBATCH_EXPORT=NONE. One that is requeued runs again, once.
local SBATCH = [=[#!/bin/bash
  while [[ $1 == --* ]]; do [[ $1 != --array=* ]] || last=${1##*-}; shift; done
  for task in $(seq "${ONLY_TASK-${last-1}}"); do
    for restarts in 0 1; do
      env -u DROPBENCH -u MAX_WALL -u MAX_REQUEUES SLURM_ARRAY_JOB_ID=7 SLURM_ARRAY_TASK_ID=$task \
        SLURM_RESTART_COUNT=$restarts bash -c 'echo $$ > script; exec "$@"' - "$@" >> log 2>&1
      echo $? >> statuses
      [[ -n $last ]] && grep -qx "requeue 7_$task" requeued || break
    done
  done
  echo 7]=]

local function cluster()
  local user = User.new()
  user:write("sbatch", SBATCH)
  user:write("scontrol", '#!/bin/sh\necho "$@" >> requeued')
  user:write("squeue", '#!/bin/sh\n[ "$2" = --jobs=7_$SLURM_ARRAY_TASK_ID ] && echo "$TIME_LEFT"')
  user:write("requeued", "")
  return user
end

local function submit(user, words, env)
  return project.shell(user, [[chmod +x sbatch scontrol squeue
    PATH=$PWD:$PATH "$SOURCE/scripts/slurm-array.sh" ]] .. words,
    util.merged({ SOURCE = cli.source, DROPBENCH = cli.program, TIME_LEFT = "1:00:00" }, env))
end

-- A study whose run calls a shell in its middle, and then takes more steps.
local function interrupted_by(user, command)
  return user:study(([[t:finishes(t:run({ snapshots = { 0.05 } }, { observe = function(state)
    if state.time < 0.1 then require("dropbench.native.system").spawn { "sh", "-c", %q } end
  end }))]]):format(command))
end

-- A program that runs this shell code in place of `verify`.
local function with_verify(user, body)
  user:write("program", ('#!/bin/bash\n[[ $1 == verify ]] || exec "$P" "$@"\n%s'):format(body))
  cli.spawn { "chmod", "+x", user:path "program" }
  return user:path "program"
end

tap.test("an array runs without the submitter's variables, and is merged", function()
  local user = cluster()
  user:derive("two.lua", [[studies = { { run = function(t) t:finishes(t:run {}) end },
    { run = function(t) t:finishes(t:run { cells = 4 }) end } }]])
  submit(user, '2 "an array" two.lua')
  tap.equal({ user:read "statuses", user:read "requeued" }, { "0\n0\n0\n", "" }, user:read "log")
  tap.equal(user:json("history", "--out", "an array").entries[1].passed, 2)
  -- In the next array the second shard never starts: its earlier results must not stand in.
  submit(user, '2 "an array" two.lua', { ONLY_TASK = "1" })
  tap.matches(user:read "log", "no results of shard 2 of 2")
end)

tap.test("bad settings are refused before anything is submitted", function()
  local user = cluster()
  tap.matches(submit(user, "1 o --fresh").stderr, "start anew")
  tap.matches(submit(user, "1 o", { MAX_WALL = "soon" }).stderr, "MAX_WALL must be a time")
  tap.matches(submit(user, "1 o", { MAX_REQUEUES = "-1" }).stderr, "MAX_REQUEUES must be")
  tap.ok(not user:has "statuses")
end)

tap.test("--max-wall follows the time that the job has left, unless MAX_WALL is given", function()
  local user = cluster()
  local program = with_verify(user, 'echo "$*" > words')
  for _, row in ipairs {
    { "12:00:00", "42600" }, { "1-08:09:09", "115149" }, { "9:08", "494" }, { "UNLIMITED" },
    { "INVALID", "42600" }, { "9:08", "5400", "1.5h" }, { "9:08", "42900", "11:55:00" },
  } do
    submit(user, "1 o", { DROPBENCH = program, TIME_LEFT = row[1], MAX_WALL = row[3] })
    tap.equal(user:read("words"):match "%-%-max%-wall (%S+)", row[2], row[1])
  end
end)

tap.test("a shard that keeps progress until --max-wall is requeued, and resumes", function()
  local user = cluster()
  -- The time is up at once for the script, and for the program in the middle of its run.
  local env = { DROPBENCH = with_verify(user, '"$P" "$@" --max-wall 1h'), MAX_WALL = "0" }
  submit(user, "1 o " .. interrupted_by(user, "kill -s TERM $PPID"), env)
  tap.equal({ user:read "requeued", user:read "statuses" }, { "requeue 7_1\n", "75\n0\n0\n" },
    user:read "log")
  tap.equal(user:read_json("o/results.json").cases[1].studies[1].runs[1].resumed, 1)
  user:write("requeued", "")
  submit(user, "1 p case.lua --store elsewhere.sqlite", util.merged(env, { MAX_REQUEUES = "0" }))
  tap.matches(user:read "log", "not requeued, since MAX_REQUEUES is 0")
  tap.equal(user:read "requeued", "")
end)

tap.test("a shard that keeps nothing is not requeued", function()
  local user = cluster()
  submit(user, "1 o " .. user:study "t:finishes(t:run {})", { MAX_WALL = "0" })
  tap.matches(user:read "log", "stopped by %-%-max%-wall.*kept neither a run nor a checkpoint")
  tap.equal(user:read "requeued", "")
end)

tap.test("a signal to the program alone does not requeue the shard", function()
  local user = cluster()
  submit(user, "1 o " .. interrupted_by(user, "kill -s TERM $PPID"))
  tap.matches(user:read "log", "resumes from step.*not requeued, since a signal")
  tap.equal(user:read "requeued", "")
end)

tap.test("the script passes a signal on, awaits the checkpoint, and does not requeue", function()
  local user = cluster()
  local program = with_verify(user, [[trap 'kill $!; sleep 0.2; "$P" "$@" --max-wall 1h; exit' TERM
    sleep 60 &
    kill -s TERM "$(cat script)"; wait]])
  submit(user, "1 o " .. interrupted_by(user, "kill -s TERM $PPID"),
    { DROPBENCH = program, MAX_WALL = "0" })
  tap.matches(user:read "statuses", "^75\n")
  tap.matches(user:read "log", "resumes from step.*not requeued, since a signal")
  tap.equal(user:read "requeued", "")
end)

tap.test("away from the source tree, the script takes the dropbench on the PATH", function()
  local user = User.new()
  user:write("sbatch", '#!/bin/sh\necho "$@" > chosen')
  local result = project.shell(user, [[mkdir -p installed/bin installed/scripts
    cp "$SOURCE/scripts/slurm-array.sh" installed/scripts
    chmod +x sbatch && cp sbatch installed/bin/dropbench && unset DROPBENCH
    PATH=$PWD/installed/bin:$PWD:$PATH installed/scripts/slurm-array.sh 2 100%]],
    { SOURCE = cli.source })
  tap.equal(result.status, 0, result.stderr)
  tap.matches(user:read "chosen", "=100%%%%/merge.log .*/installed/bin/dropbench ")
end)

tap.done()
