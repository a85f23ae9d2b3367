#!/usr/bin/env bash
# Times `wordsieve scan` beside ripgrep and ugrep on English prose, and fails if their answers differ.
# Needs current releases of rg and ugrep, which are many times faster than those of Debian 12; also
# hyperfine, Python, Debian's dict-gcide, and `wordsieve` on the PATH.
# Usage: benches/scan.sh [MEGABYTES [RUNS [PART...]]], where the parts are large, folder and jsonl
set -euo pipefail
export LC_ALL=C
megabytes=${1:-100}
runs=${2:-5}
parts=("${@:3}")
((${#parts[@]})) || parts=(large folder jsonl)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# The dictionary has 40 MB, so it is repeated.
gzip -dc /usr/share/dictd/gcide.dict.dz >once
touch text
while (($(wc -c <text) < megabytes * 1000000)); do cat once >>text; done
truncate -s $((megabytes * 1000000)) text
head -c 10000000 text | tr -cs 'a-zA-Z' '\n' | grep -xE '[a-z]{5,}' | sort -u >vocabulary

# Words from all over the text's vocabulary, the same in each run. ripgrep prefers the earlier of two words
# that start at one place, so the longer ones come first.
choose_words() {
  shuf -n "$1" --random-source=/usr/share/dictd/gcide.dict.dz vocabulary |
    awk '{ print length, $0 }' | sort -k1,1nr -k2 | cut -d' ' -f2 >words
}

# Matches as line:word. ugrep marks a line's further matches with another separator.
as_line_and_word() {
  sed -E 's/^text:([0-9]+):[0-9]+:/\1:/; s/^([0-9]+)[+|]/\1:/'
}

# Takes a task's name and the flags of each program, and prints one row.
compare() {
  local task=$1 tidy=cat command
  local commands=(
    "wordsieve scan $2 -f words text"
    "wordsieve scan --threads 1 $2 -f words text"
    "rg --no-config -a -F $3 -f words text"
    "ugrep -a -U -F $3 -f words text"
  )
  [[ $task == matches ]] && tidy=as_line_and_word
  ${commands[0]} | $tidy >expected
  for command in "${commands[@]:1}"; do
    $command | $tidy | cmp -s - expected || {
      echo "the answer of \`$command\` differs from wordsieve's" >&2
      exit 1
    }
  done
  # Output goes to a pipe, since ugrep stops at the first match when it goes to /dev/null.
  hyperfine -N --output=pipe --style none --runs $((count < 1000 ? 3 * runs : runs)) \
    --export-csv times "${commands[@]}" 2>notes || { cat notes >&2; exit 1; }
  awk -F, -v words="$(wc -l <words)" -v task="$task" '
    NR > 1 { ms[NR - 1] = 1000 * $4 }
    END {
      best = ms[3] < ms[4] ? ms[3] : ms[4]
      printf "| %d | %s | %.1f | %.1f | %.1f | %.1f | %.1fx | %.1fx |\n",
        words, task, ms[1], ms[2], ms[3], ms[4], best / ms[1], best / ms[2]
    }' times
}

# Takes a row's first cells and two commands, and prints their times and the ratio.
time_pair() {
  hyperfine -N --output=pipe --style none --warmup 1 --runs "$runs" --export-csv times "$2" "$3" 2>notes ||
    { cat notes >&2; exit 1; }
  awk -F, -v cells="$1" '
    NR > 1 { ms[NR - 1] = 1000 * $4 }
    END { printf "| %s | %.1f | %.1f | %.2f |\n", cells, ms[1], ms[2], ms[1] / ms[2] }' times
}

large() {
  echo "One file of $megabytes MB, which the peers search on one thread; $(ugrep --version | sed -n 1p | cut -d' ' -f1-2)"
  echo
  echo '| words | task | wordsieve | on one thread | ripgrep | ugrep | lead | on one thread |'
  echo '|--:|---|--:|--:|--:|--:|--:|--:|'
  for count in 1 5 50 5000; do
    choose_words "$count"
    compare 'count lines' '--lines -c' '-c'
    compare matches '--longest' '-n -o'
  done
}

folder() {
  python3 - <<'END'
import os
with open("once", "rb") as prose:
    for number in range(50_000):
        os.makedirs(f"files/{number // 100}", exist_ok=True)
        with open(f"files/{number // 100}/{number}.txt", "wb") as file:
            file.write(prose.read(200 + number * 37 % 1100))
END
  echo '50,000 files of 200 to 1,300 bytes in 500 folders; ripgrep prints them in any order'
  echo
  echo '| words | task | wordsieve | ripgrep | ratio |'
  echo '|--:|---|--:|--:|--:|'
  for count in 5 5000; do
    choose_words "$count"
    for flag in -l -n; do
      local ours="wordsieve scan --lines -r $flag -f words files" theirs="rg --no-config -a -F $flag -f words files"
      cmp -s <($ours 2>notes | sort) <($theirs | sort) || { echo "the answer of \`$theirs\` differs" >&2; exit 1; }
      time_pair "$count | $flag" "$ours" "$theirs"
    done
  done
}

jsonl() {
  python3 - <<'END'
import json
for name, size in ("short", 100), ("long", 2000):
    with open("text", encoding="latin1") as prose, open(f"{name}.jsonl", "w") as records:
        for number, text in enumerate(iter(lambda: prose.read(size), "")):
            print(json.dumps({"id": number, "source": "gcide", "text": text}), file=records)
END
  echo "$megabytes MB of prose in records of JSON, and 5,000 words"
  echo
  echo '| texts | task | with --jsonl | without | ratio |'
  echo '|---|---|--:|--:|--:|'
  choose_words 5000
  for name in short long; do
    for flags in '-c' '-w -c' '--mask x'; do
      local plain="wordsieve scan $flags -f words $name.jsonl"
      time_pair "$name | $flags" "$plain --jsonl" "$plain"
    done
  done
}

echo "$(wordsieve --version); $(rg --version | sed -n 1p); $(nproc) cores; median milliseconds"
for part in "${parts[@]}"; do
  echo
  "$part"
done
