#!/usr/bin/env bash
# Times `fxsat run`, `why` and `check` on each query in a folder, and the engine if FXSAT_ENGINE_CLASSPATH is set.
# Usage: benches/run.sh FOLDER [FLAG...]. The flags go to all. It needs GNU time, and writes TSV.
set -euo pipefail

fxsat=${FXSAT:-$(realpath "$(dirname "$0")/../target/release/fxsat")}
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$1"
shift

measure() {
  local label=$1
  shift
  /usr/bin/time -o "$scratch/time" -f '%U %S %e %M' timeout "${FXSAT_SECONDS:-300}" "$@" >"$scratch/out" 2>/dev/null ||
    label+=" (failed)"
  tail -1 "$scratch/time" | awk -v label="$label" -v lines="$(wc -l <"$scratch/out")" \
    '{ printf "%s\t%.2f\t%.2f\t%.0f\t%d\n", label, $1 + $2, $3, $4 / 1024, lines }'
}

printf 'query\tprogram\tprocessor s\twall s\tMB\tlines\n'
for query in *.rq; do
  if grep -qi construct "$query"; then format=nt; else format=csv; fi
  for threads in 1 2; do
    measure "$query"$'\t'"fxsat, --threads $threads" "$fxsat" run -q "$query" -f "$format" --threads "$threads" "$@"
  done
  measure "$query"$'\t'"fxsat why --all" "$fxsat" why --all -q "$query" "$@"
  measure "$query"$'\t'"fxsat check" "$fxsat" check "$query" "$@"
  if [[ -n ${FXSAT_ENGINE_CLASSPATH:-} ]]; then
    measure "$query"$'\t'engine java -cp "$FXSAT_ENGINE_CLASSPATH" io.github.sparqlanything.cli.SPARQLAnything \
      -q "$query" -f "$format" "$@"
  fi
done
