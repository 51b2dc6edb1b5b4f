#!/usr/bin/env bash
# Usage: scripts/nightly.sh DIR [ARGUMENT...]
# Builds this checkout, verifies the nightly tier into DIR, and prints what failed and what changed.
# The arguments go to `dropbench verify`, whose exit status this is. See docs/nightly.md.
#   DROPBENCH   a program to use, in place of building one; `dropbench` if this script is installed
#   JOBS        studies at a time; one for each core by default
#   KEEP        how many nights keep their whole report in the store; 7 by default
set -euo pipefail

if [[ $# -eq 0 || $1 == -* ]]; then
  echo "Usage: $0 DIR [ARGUMENT...]" >&2
  exit 2
fi
out=$1
shift
mkdir -p "$out"

# For a file system without locks. The one entry of a folder names the night that is running, and
# a full folder cannot be renamed over another. A night on another host has 12 hours.
lock_with_folder() {
  local entry owner
  folder=$out/nightly.running self=$$@$HOSTNAME
  for entry in "$folder"/*@*; do
    owner=${entry##*/}
    if [[ ${owner#*@} == "$HOSTNAME" ]]; then
      [[ /proc/${owner%%@*}/fd/9 -ef $out/nightly.lock ]] || rm -f "$entry"
    else
      find "$entry" -mmin +720 -delete 2>/dev/null || true
    fi
  done
  mkdir -p "$folder.$self" && touch "$folder.$self/$self" || exit 2
  trap 'rm -rf "$folder.$self" "${folder:?}/$self"; rmdir "$folder" 2>/dev/null || true' EXIT
  mv -T "$folder.$self" "$folder" 2>/dev/null || return 75
}

exec 9>"$out/nightly.lock"
status=0
flock --nonblock --conflict-exit-code 75 9 2>/dev/null || status=$?
if [[ $status -ne 0 && $status -ne 75 ]]; then
  status=0
  lock_with_folder || status=$?
fi
if [[ $status -ne 0 ]]; then
  echo "$0: an earlier night is still running in $out" >&2
  exit 75
fi

# If this night fails early, the last one's verdicts must not pass for its own.
rm -f "$out/junit.xml" "$out/verify.tap"

root=$(cd "$(dirname "$0")/.." && pwd)
[[ -x $root/quickstart ]] || : "${DROPBENCH:=dropbench}"
if [[ -z ${DROPBENCH-} ]]; then
  if ! "$root/quickstart" build >"$out/build.log" 2>&1; then
    tail -n 40 "$out/build.log" >&2
    exit 2
  fi
  DROPBENCH=$root/build/dropbench
fi

"$DROPBENCH" verify --tier nightly --jobs "${JOBS:-$(nproc)}" --out "$out" \
  --junit "$out/junit.xml" "$@" >"$out/verify.tap" || status=$?
grep -E '^(not ok|Bail out!|# (PASS|FAIL|NOTHING|No baseline|Report))' "$out/verify.tap" |
  grep -v ' # TODO ' || true

if [[ -f $out/store.sqlite ]]; then
  echo
  "$DROPBENCH" history --out "$out" --last 30 || status=$((status ? status : 2))
  "$DROPBENCH" history --out "$out" --prune "${KEEP:-7}" || status=$((status ? status : 2))
fi
exit "$status"
