#!/usr/bin/env bash
# Times the starts and the durable adds of `wordsieve serve` with a million words, on loopback.
# Usage: benches/server.sh [BINARY] [SHRINK], where SHRINK divides every size.
# Needs redis-cli and redis-benchmark.
set -euo pipefail
binary=$(realpath "$(command -v "${1:-wordsieve}")")
shrink=${2:-1}
folder=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$folder"' EXIT
cd "$folder"

"$binary" generate million --preset million --commands 200 --query-length 100 --plant-every 0 \
  --words $((1000000 / shrink))
tail -n +2 million.init >words
# 100 bytes that hold one of the words.
text=$(head -1 words)$(grep -m1 '^Q' million.work | cut -c3-)
text=${text:0:100}

# Starts the server, sets `port` and `server`, and prints how long that took.
start() {
  local label=$1 started=$EPOCHREALTIME address
  rm -f announcement && mkfifo announcement
  "$binary" serve --listen 127.0.0.1:0 "${@:2}" >announcement 2>>log &
  server=$!
  read -r address <announcement
  port=${address##*:}
  echo "$label: $(((${EPOCHREALTIME/[.,]/} - ${started/[.,]/}) / 1000)) ms"
}
stop() {
  kill "-$1" "$server"
  wait "$server" 2>/dev/null || true
}
measure() {
  redis-benchmark --csv -c 50 "${@:2}" | tail -1 | tr -d '"' | awk -F, -v label="$1" \
    '{ printf "%s: %.0f/s, p99 %s ms\n", label, $(NF - 6), $(NF - 1) }'
}

start "first start" --data data --words words && stop TERM
for _ in 1 2 3; do
  start "load from a plain file" --words words && stop TERM
  start "restart" --data data && redis-cli -p "$port" A "crash$RANDOM" >/dev/null && stop KILL
  start "restart after a crash" --data data && stop TERM
done

start "restart" --data data
fresh=(-r 2000000000 A new__rand_int__)
measure "durable A, 1 connection" -p "$port" -n $((3000 / shrink)) -c 1 "${fresh[@]}"
measure "durable A" -p "$port" -n $((50000 / shrink)) "${fresh[@]}"
measure "durable A, 16 pipelined" -p "$port" -n $((200000 / shrink)) -P 16 "${fresh[@]}"
timeout 60 redis-benchmark -p "$port" -c 1 -P 16 -n 10000000 "${fresh[@]}" >/dev/null &
measure "wordsieve Q beside a stream of adds" -p "$port" -n $((300000 / shrink)) Q "$text"
