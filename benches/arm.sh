#!/usr/bin/env bash
# Runs `peers` for 64-bit ARM under qemu, and counts instructions where it would take times.
# Usage: benches/arm.sh DIR [ARGUMENTS OF peers]. Needs Debian 12 on x86-64.
set -euo pipefail
files=$(realpath "${1:?name a directory of files}")
cd "$(dirname "$0")/.."
source .ci/lib.sh

target=aarch64-unknown-linux-gnu
need_cross_toolchain
need gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
RUSTC=$toolchain/rustc CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
    cargo build --release --manifest-path benches/Cargo.toml --bin peers --target "$target" \
    --target-dir "$output/arm"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cc -O2 -shared -fPIC benches/count_instructions.c -o "$work/plugin.so"
INSTRUCTIONS=$work/count qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu -plugin "$work/plugin.so" \
    "$output/arm/$target/release/peers" "$files" --instructions "$work/count" "${@:2}"
