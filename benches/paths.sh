#!/usr/bin/env bash
# What each optional path of the engine gains. It is switched off, and the three cases that lose most are shown, each
# with its time without the path over its time with it.
# usage: benches/paths.sh FOLDER, with a folder from benches/workloads.sh
set -euo pipefail
folder=$(realpath "${1:?usage: benches/paths.sh FOLDER}")
cd "$(dirname "$0")/.."
export RUSTFLAGS="--cfg ablation" CARGO_TARGET_DIR=target/ablation
cargo build --quiet --release
input=$(mktemp)
trap 'rm "$input"' EXIT

nanoseconds() {
  local started=$(date +%s%N)
  WORDSIEVE_WITHOUT=$1 $CARGO_TARGET_DIR/release/wordsieve --protocol "$protocol" <"$input" >/dev/null
  echo $(($(date +%s%N) - started))
}

stream_ratios() {
  for init in "$folder"/*.init; do
    name=$(basename "$init" .init) protocol=signal
    cp "$init" "$input"
    if [[ $name == ngram ]]; then protocol=ngram && echo S >>"$input"; fi
    cat "$folder/$name.work" >>"$input"
    for path in RequiredBytes RareBytes Teddy Strides Delimiter RecentKeys Packing; do
      for _ in 1 2 3; do echo "$(nanoseconds $path) $(nanoseconds '')"; done |
        awk -v path=$path -v name="$name" 'NR == 1 || $1 < off { off = $1 } NR == 1 || $2 < on { on = $2 }
          END { printf "%s %.2f %s\n", path, off / on, name }'
    done
  done
}

{ cargo bench --quiet --bench real; stream_ratios; } | sort -k1,1 -k2,2rn | awk '++shown[$1] <= 3'
