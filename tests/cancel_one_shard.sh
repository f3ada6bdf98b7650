#!/usr/bin/env bash
# cancel_one_shard.sh COMMAND...: run COMMAND, and once a search shard has finished, cancel another as it runs.
set -euo pipefail
"$@" &
workflow=$!
while kill -0 "$workflow" 2>/dev/null; do
  job=$(squeue --noheader --states RUNNING --format '%i %k' | awk '/search_starts/ { last = $1 } END { print last }')
  if [ -n "$job" ] && compgen -G 'results/*/shards/starts-*.parquet' >/dev/null; then
    ls results/*/shards/starts-*.parquet >finished_before.txt
    scancel "$job"
    echo "$job" >cancelled.txt
    break
  fi
  sleep 0.3
done
wait "$workflow"
