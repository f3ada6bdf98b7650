#!/usr/bin/env bash
# cancel_one_shard.sh COMMAND...: run COMMAND, and once a search shard has finished, cancel another as it starts.
#
# Writes the id of the cancelled job to cancelled.txt, and the shards finished by then to finished_before.txt.
# Slurm says what has finished. A shard's file does not: it appears before its job ends, and is dropped if that fails.
set -euo pipefail
"$@" &
workflow=$!
while kill -0 "$workflow" 2>/dev/null; do
  shards=$(squeue --noheader --states all --sort i --format '%i %T %M %k' | grep search_starts || true)
  just_started=$(awk '$2 == "RUNNING" && $3 ~ /^0:0[01]$/ { job = $1 } END { print job }' <<<"$shards")
  finished=$(awk '$2 == "COMPLETED" { n = split($4, part, "_"); print "starts-" part[n - 1] "-of-" part[n] }' <<<"$shards")
  if [ -n "$just_started" ] && [ -n "$finished" ]; then
    scancel "$just_started"
    echo "$just_started" >cancelled.txt
    echo "parameters: {xi: 6}" >>config.yaml  # which the jobs still to come must not see
    echo "$finished" >finished_before.txt
    break
  fi
  sleep 0.3
done
wait "$workflow"
