#!/usr/bin/env bash
# What each optional path of the engine gains: it is switched off, and the cases that lose most are shown, each with
# its time without the path over its time with it. Runs alternate, since the machine's speed may drift.
# usage: benches/paths.sh FOLDER [PATH...], with a folder from benches/workloads.sh
set -euo pipefail
folder=$(realpath "${1:?usage: benches/paths.sh FOLDER [PATH...]}")
shift
cd "$(dirname "$0")/.."
export RUSTFLAGS="--cfg ablation" CARGO_TARGET_DIR=target/ablation PEERS=none
cargo build --quiet --release
cargo bench --quiet --bench real --no-run
paths=("$@")
((${#paths[@]})) || mapfile -t paths < <(sed -n '/^pub(crate) enum Path/,/^}/s/^ *\([A-Za-z]*\),$/\1/p' src/engine/plan/paths.rs)

# Prints the name and the speed of each case.
speeds() {
  cargo bench --quiet --bench real | awk -F' *[|] *' '$5 ~ /^[0-9]+$/ { print $2, $5 }'
  for init in "$folder"/*.init; do
    name=$(basename "$init" .init) protocol=signal end_of_init=
    [[ $name != ngram ]] || protocol=ngram end_of_init=$'S\n'
    started=$(date +%s%N)
    cat "$init" <(printf %s "$end_of_init") "$folder/$name.work" | $CARGO_TARGET_DIR/release/wordsieve --protocol $protocol >/dev/null
    echo "$name $((10 ** 13 / ($(date +%s%N) - started)))"
  done
}

for path in "${paths[@]}"; do
  with=$(speeds)
  without=$(WORDSIEVE_WITHOUT=$path speeds)
  echo "$path: $(paste <(echo "$with") <(echo "$without") | awk '{ printf "%.2f %s\n", $2 / $4, $1 }' | sort -rn | sed -n 1,3p | paste -sd,)"
done
