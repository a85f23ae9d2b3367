#!/usr/bin/env bash
# Kills a server so many times under writes, renames, migrations and failing disks (see faults.rs).
# Usage: tests/program/server/kills.sh [KILLS] [SEED]
set -euo pipefail
cd "$(dirname "$0")/../../.."
WORDSIEVE_TEST_KILLS=${1:-1000} WORDSIEVE_TEST_SEED=${2:-1} \
  cargo test --test program server::faults::kills -- --nocapture
