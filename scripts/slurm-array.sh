#!/usr/bin/env bash
# Usage: scripts/slurm-array.sh SHARDS DIR [ARGUMENT...]
# Submits `dropbench verify ARGUMENT...` as a job array, and a job that merges the shards into one
# report in DIR. Each shard has its own store, so no file is shared between nodes. A shard that runs
# out of time is requeued if it has kept some progress, and resumes. See docs/nightly.md.
#   DROPBENCH     the program, by default build/dropbench, or `dropbench` if this script is installed
#   MAX_WALL      when a shard stops by itself; by default a little before the job's time limit
#   MAX_REQUEUES  how often a shard may be requeued; 100 by default
# Set SBATCH_TIMELIMIT, SBATCH_PARTITION and SBATCH_ACCOUNT, or change the lines here.
#SBATCH --job-name=dropbench
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=16G
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

refuse() {
  echo "$0: $1" >&2
  exit 2
}

# Whole seconds, of a time as --max-wall takes it or as squeue prints it: [DAYS-][HOURS:]MM:SS.
seconds() {
  local -A units=([s]=1 [m]=60 [h]=3600 [d]=86400)
  if [[ $1 =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-5][0-9])$ ]]; then
    set -- "${BASH_REMATCH[@]}"
    echo $(((10#0$3 * 24 + 10#0$5) * 3600 + 10#$6 * 60 + 10#$7))
  elif [[ $1 =~ ^([0-9]+\.?[0-9]*|\.[0-9]+)([smhd]?)$ ]]; then
    LC_ALL=C awk "BEGIN { printf \"%d\", ${BASH_REMATCH[1]} * ${units[${BASH_REMATCH[2]:-s}]} }"
  else
    return 1
  fi
}

# The jobs get their settings as arguments, since with SBATCH_EXPORT=NONE no variable reaches them.
submit() {
  local array word settings logs=${out//%/%%}
  for word in "$@"; do
    [[ $word != --fresh ]] ||
      refuse "with --fresh a requeued shard would start anew each time; use a new DIR"
  done
  [[ -z ${MAX_WALL-} ]] || seconds "$MAX_WALL" >/dev/null ||
    refuse "MAX_WALL must be a time such as 90, 30m, 12h or 11:55:00, not '$MAX_WALL'"
  [[ ${MAX_REQUEUES:=100} =~ ^(0|[1-9][0-9]*)$ ]] ||
    refuse "MAX_REQUEUES must be a whole number, not '$MAX_REQUEUES'"
  [[ -x $(dirname "$0")/../quickstart ]] || : "${DROPBENCH:=dropbench}"
  DROPBENCH=$(realpath -e "$(command -v "${DROPBENCH:-$(dirname "$0")/../build/dropbench}")")
  export DROPBENCH
  settings=("$DROPBENCH" "${MAX_WALL-}" "$MAX_REQUEUES" "$shards" "$out")
  mkdir -p "$out"
  # A shard that never starts must be missed, and not be taken from an earlier array.
  rm -f "$out/junit.xml" "$out"/shard-*/junit.xml
  array=$(sbatch --parsable --array="1-$shards" --output="$logs/shard-%a.log" \
    "$0" --shard "${settings[@]}" "$@")
  sbatch --dependency="afterany:${array%%;*}" --cpus-per-task=1 --time=00:30:00 \
    --output="$logs/merge.log" "$0" --merge "${settings[@]}"
}

# Seconds after which the shard stops itself, or nothing if the job has no limit. A tenth of the
# time, and ten minutes at most, are left for one step and the checkpoint.
wall_seconds() {
  local left
  if [[ -n $MAX_WALL ]]; then
    seconds "$MAX_WALL"
    return
  fi
  left=$(squeue --noheader --jobs="$job" --format=%L) || true
  [[ $left != UNLIMITED ]] || return 0
  if ! left=$(seconds "$left"); then
    echo "$0: squeue does not tell the time limit, so 12 hours are assumed; set MAX_WALL" >&2
    left=43200
  fi
  echo $((left - (left < 6000 ? left / 10 : 600)))
}

# Text that changes whenever the shard keeps a run or writes a checkpoint.
progress() {
  DROPBENCH_MPI=0 "$DROPBENCH" lua /dev/stdin "$folder" "$@" 2>/dev/null <<'LUA' || true
local store, chosen = require "dropbench.store", { out = arg[1] }
for i = 2, #arg do
  chosen.store = arg[i] == "--store" and arg[i + 1] or arg[i]:match "^%-%-store=(.*)" or chosen.store
end
print(store.existing(store.path_for(chosen)):progress())
LUA
}

# Slurm kills all of a job once its script has ended, so the script must outlast a signal.
run_to_end() {
  local child
  trap 'signalled=yes; kill -TERM "${child-}" 2>/dev/null || true' TERM INT HUP USR1
  "$@" &
  child=$!
  [[ -z $signalled ]] || kill -TERM "$child"
  while kill -0 "$child" 2>/dev/null; do wait "$child" || true; done
  wait "$child"
}

run_shard() {
  local job=${SLURM_ARRAY_JOB_ID-}_$SLURM_ARRAY_TASK_ID folder=$out/shard-$SLURM_ARRAY_TASK_ID
  local before wall status=0 signalled=
  before=$(progress "$@")
  wall=$(wall_seconds)
  SECONDS=0
  OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} run_to_end "$DROPBENCH" verify "$@" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$folder" --junit "$folder/junit.xml" \
    ${wall:+--max-wall "$wall"} || status=$?
  [[ $status -eq 75 ]] || return "$status"
  if [[ $(progress "$@") == "$before" ]]; then
    echo "$0: not requeued, since the shard has kept neither a run nor a checkpoint this time" >&2
  elif [[ -n $signalled || -z $wall || $SECONDS -lt $wall ]]; then
    # Slurm would requeue even a job that was cancelled.
    echo "$0: not requeued, since a signal stopped the shard. Submit it again to resume" >&2
  elif [[ ${SLURM_RESTART_COUNT:-0} -ge $MAX_REQUEUES ]]; then
    echo "$0: not requeued, since MAX_REQUEUES is $MAX_REQUEUES. Submit it again to resume" >&2
  else
    scontrol requeue "$job"
  fi
  return 75
}

merge() {
  local folders=() shard status=0
  for ((shard = 1; shard <= shards; shard++)); do
    [[ ! -f $out/shard-$shard/junit.xml ]] || folders+=("$out/shard-$shard")
  done
  if [[ ${#folders[@]} -eq 0 ]]; then
    echo "no shard has left results in $out" >&2
    return 2
  fi
  "$DROPBENCH" report "${folders[@]}" --out "$out" --junit "$out/junit.xml" || status=$?
  [[ $status -gt 1 ]] || "$DROPBENCH" history --out "$out" --import "$out/results.json"
  return "$status"
}

action=submit
if [[ $# -ge 4 && ($1 == --shard || $1 == --merge) ]]; then
  action=$1 DROPBENCH=$2 MAX_WALL=$3 MAX_REQUEUES=$4
  shift 4
fi
if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "Usage: $0 SHARDS DIR [ARGUMENT...]" >&2
  exit 2
fi
shards=$1 out=$2
shift 2
case $action in
  submit) submit "$@" ;;
  --shard) run_shard "$@" ;;
  --merge) merge ;;
esac
