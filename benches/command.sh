#!/usr/bin/env bash
# Measures the whole process against pigz and xz, on the files of a directory joined into one.
#
#     benches/command.sh CORPUS [compress] [decompress] [best] [threads] [memory]
#
# Without names, all parts run. NIBHUFF names the binary; without it, a release build is made.
# ROUNDS replaces each part's number of rounds. Needs bash 5, pigz, xz and GNU time.
set -euo pipefail
export LC_ALL=C

# Prints the microseconds that a command takes. A command that fails ends the script.
microseconds() {
    local start=${EPOCHREALTIME/./}
    "$@" > /dev/null || exit
    echo $((${EPOCHREALTIME/./} - start))
}

median() {
    sort -g | awk '{ values[NR] = $1 } END { print values[int((NR + 1) / 2)] }'
}

# race TITLE ROUNDS BYTES: runs the commands in the arrays `ours` and `theirs` in turn. A machine's speed
# drifts, so the result is the median of the rounds' ratios.
race() {
    local title=$1 rounds=${ROUNDS:-$2} bytes=$3 round our_time their_time
    for ((round = 0; round < rounds; round++)); do
        our_time=$(microseconds "${ours[@]}")
        their_time=$(microseconds "${theirs[@]}")
        echo "$our_time $their_time"
    done > "$work/times"
    printf '%-36s %6.2fx  (%.1f against %.1f MB/s)\n' "$title" \
        "$(awk '{ print $2 / $1 }' "$work/times" | median)" \
        "$(awk -v bytes="$bytes" '{ print bytes / $1 }' "$work/times" | median)" \
        "$(awk -v bytes="$bytes" '{ print bytes / $2 }' "$work/times" | median)"
}

# Prints the corpus again and again, up to a number of bytes.
repeated() {
    local left
    for ((left = $1; left > size; left -= size)); do cat "$joined"; done
    head -c "$left" "$joined"
}

part_compress() {
    ours=("$NIBHUFF" compress -T1 -c "$joined") theirs=(pigz -H -p1 -c "$joined")
    race 'compress -T1 against pigz -H -p1' 21 "$size"
}

part_decompress() {
    "$NIBHUFF" compress -f "$joined"
    "$NIBHUFF" decompress -c "$joined.nh" | cmp - "$joined"
    pigz -H -c "$joined" > "$joined.gz"
    ours=("$NIBHUFF" decompress -T1 -c "$joined.nh") theirs=(pigz -d -c "$joined.gz")
    race 'decompress -T1 against pigz -d' 21 "$size"
}

part_best() {
    ours=("$NIBHUFF" compress --best -T1 -c "$joined") theirs=(xz -6 -T1 -c "$joined")
    race 'compress --best -T1 against xz -6' 3 "$size"
}

part_threads() {
    local bytes=500000000
    repeated $bytes > "$work/large"
    ours=("$NIBHUFF" compress -T2 -c "$work/large") theirs=("$NIBHUFF" compress -T1 -c "$work/large")
    race 'compress -T2 against -T1, 500 MB' 11 $bytes
}

part_memory() {
    local bytes count
    for bytes in 100000000 5000000000; do
        count=$(repeated $bytes |
            command time -f %M -o "$work/compress" "$NIBHUFF" compress -q -T2 |
            command time -f %M -o "$work/decompress" "$NIBHUFF" decompress -q -T2 | wc -c)
        ((count == bytes)) || fail "$bytes bytes came back as $count"
        awk -v title="peak memory with -T2, $((bytes / 1000000)) MB" '{ peak[NR] = $1 / 1024 } END {
            printf "%-36s compress %.1f MiB, decompress %.1f MiB\n", title, peak[1], peak[2]
        }' "$work/compress" "$work/decompress"
    done
}

fail() {
    echo "$0: $1" >&2
    exit 1
}

all_parts=(compress decompress best threads memory)
[[ -d ${1:-} ]] || fail "name a directory of files, and perhaps some of: ${all_parts[*]}"
corpus=$1
shift
(($#)) || set -- "${all_parts[@]}"
for part; do
    declare -F "part_$part" > /dev/null || fail "no part '$part'; choose from: ${all_parts[*]}"
done

if [[ -z ${NIBHUFF:-} ]]; then
    root=$(dirname "$0")/..
    cargo build --release --quiet --manifest-path "$root/Cargo.toml"
    NIBHUFF=${CARGO_TARGET_DIR:-$root/target}/release/nibhuff
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
joined=$work/corpus
find "$corpus/" -type f -print0 | sort -z | xargs -0 cat > "$joined"
size=$(($(wc -c < "$joined")))
((size > 0)) || fail "$corpus holds no data"
echo "corpus: $size bytes"

for part; do "part_$part"; done
