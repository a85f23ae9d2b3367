#!/usr/bin/env bash
# Writes the workloads of docs/performance.md into a folder (about 1.5 GB).
# The last three need a word list and prose, by default those of Debian's wamerican-huge and dict-gcide.
set -euo pipefail
folder=${1:?usage: benches/workloads.sh FOLDER [SEED]}
seed=${2:-1}
word_list=${WORD_LIST:-/usr/share/dict/american-english-huge}
prose=${PROSE:-/usr/share/dictd/gcide.dict.dz}
export LC_ALL=C

for file in "$word_list" "$prose"; do
  [[ -r $file ]] || { echo "cannot read $file: install wamerican-huge and dict-gcide, or set WORD_LIST and PROSE" >&2; exit 2; }
done
mkdir -p "$folder"
generate() {
  cargo run --quiet --release --manifest-path "$(dirname "$0")/../Cargo.toml" -- generate "$folder/$1" --seed "$seed" "${@:2}"
}

for preset in contest signal million churn few giant long dna nested; do
  generate $preset --preset $preset
done

grep -x '[a-z]*' "$word_list" >"$folder/words.txt"
gzip -cdf <"$prose" | tr -cs '!-{}~' ' ' >"$folder/prose.txt"
tr A-Z a-z <"$folder/prose.txt" | tr -cs a-z0-9 ' ' >"$folder/tokens.txt"
tr -cd a-z <"$folder/tokens.txt" >"$folder/letters.txt"
generate english --preset million --words-from "$folder/words.txt" --text-from "$folder/letters.txt" --commands 25000 --query-length 1-4000
generate phrases --preset signal --words 200000 --tokens 3-5 --text-from "$folder/prose.txt" --commands 30000
generate ngram --protocol ngram --words 500000 --tokens 1-8 --text-from "$folder/tokens.txt" --commands 20000 --mix 20:60:20 --query-length 5000-50000
