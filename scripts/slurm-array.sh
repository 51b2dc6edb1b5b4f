#!/usr/bin/env bash
# Usage: scripts/slurm-array.sh SHARDS DIR [ARGUMENT...]
# Submits `dropbench verify ARGUMENT...` as a job array, and a job that merges the shards into one
# report in DIR. Each shard has its own store, so no file is shared between nodes. A shard that runs
# out of time is requeued, and resumes. See docs/nightly.md.
#   DROPBENCH   the program, by default build/dropbench, or `dropbench` if this script is installed
#   MAX_WALL    when a shard stops by itself: a little less than --time below
# Set a partition or an account with SBATCH_PARTITION and SBATCH_ACCOUNT, or add them here.
#SBATCH --job-name=dropbench
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --mem=16G
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

submit() {
  local array word
  for word in "$@"; do
    if [[ $word == --fresh ]]; then
      echo "$0: with --fresh a requeued shard would start anew each time; use a new DIR" >&2
      return 2
    fi
  done
  [[ -x $(dirname "$0")/../quickstart ]] || : "${DROPBENCH:=dropbench}"
  DROPBENCH=$(realpath -e "$(command -v "${DROPBENCH:-$(dirname "$0")/../build/dropbench}")")
  export DROPBENCH
  mkdir -p "$out"
  # A shard that never starts must be missed, and not be taken from an earlier array.
  rm -f "$out/junit.xml" "$out"/shard-*/junit.xml
  array=$(sbatch --parsable --array="1-$shards" --output="$out/shard-%a.log" \
    "$0" --shard "$shards" "$out" "$@")
  sbatch --dependency="afterany:${array%%;*}" --cpus-per-task=1 --time=00:30:00 \
    --output="$out/merge.log" "$0" --merge "$shards" "$out"
}

run_shard() {
  local status=0
  OMP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} "$DROPBENCH" verify "$@" \
    --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$out/shard-$SLURM_ARRAY_TASK_ID" \
    --junit "$out/shard-$SLURM_ARRAY_TASK_ID/junit.xml" \
    --max-wall "${MAX_WALL:-11:50:00}" || status=$?
  # 75 also follows scancel, after which Slurm refuses to requeue.
  if [[ $status -eq 75 ]]; then
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
  fi
  return "$status"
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
case ${1-} in
  --shard) action=run_shard && shift ;;
  --merge) action=merge && shift ;;
esac
if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "Usage: $0 SHARDS DIR [ARGUMENT...]" >&2
  exit 2
fi
shards=$1 out=$2
shift 2
case $action in
  submit) submit "$@" ;;
  run_shard) run_shard "$@" ;;
  merge) merge ;;
esac
