# What the scripts of this directory share. They run from the top of the checkout, on Debian 12.

step() {
    printf '\n== %s (%d s in)\n' "$*" "$SECONDS"
}

# Installs those of the named Debian packages that are missing.
need() {
    local package missing=() as_root=()
    for package; do
        [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2> /dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    # The scripts may run side by side, and apt cannot.
    flock .ci "${as_root[@]}" apt-get update -qq
    flock .ci "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${missing[@]}" > /dev/null
}

output=$(realpath -m "${CARGO_TARGET_DIR:-target}")
toolchain=$output/cross-toolchain

# Provides $output/debug/nibhuff as the tests have it. `cargo build` would compile it again, since the tests'
# dependencies add features, and would replace the binary while a test is running it.
need_command() {
    cargo test --locked --quiet --no-run --test files
}

# Provides $toolchain/rustc and $toolchain/clippy-driver. They are Debian's, which come with a standard
# library for 64-bit ARM, and with its source for all other targets.
need_cross_toolchain() {
    [[ -d $toolchain ]] || unpack_toolchain
    need "$(< "$toolchain/needs")"
    local tool
    for tool in rustc clippy-driver; do
        cat > "$toolchain/$tool" << END
#!/bin/sh
export LD_LIBRARY_PATH="$toolchain/usr/lib/x86_64-linux-gnu"
exec "$toolchain/usr/bin/$tool" "\$@" --sysroot "$toolchain/usr"
END
        chmod +x "$toolchain/$tool"
    done
}

# cross_cargo CRATES COMMAND ARGUMENT...: runs cargo, and builds those crates of the standard library too.
cross_cargo() {
    need_cross_toolchain
    RUSTC=$toolchain/rustc RUSTC_BOOTSTRAP=1 cargo "$2" "-Zbuild-std=$1" "${@:3}"
}

# The packages conflict with rustup's, so they are unpacked, not installed, and fetched through package
# lists of their own.
unpack_toolchain() (
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    mkdir -p lists/partial root
    apt=(-qq -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o APT::Sandbox::User="$(id -un)"
        -o APT::Architectures::=amd64 -o APT::Architectures::=arm64)
    apt-get "${apt[@]}" update
    dependency() { apt-cache "${apt[@]}" depends "$1" | awk -v name="$2" '/Depends/ && $2 ~ name { print $2 }'; }
    runtime=$(dependency libstd-rust-web-dev ^libstd-rust-web-)
    apt-get "${apt[@]}" download rustc-web rust-web-{clippy,src} {libstd-rust-web-dev,"$runtime"}:{amd64,arm64}
    for package in *.deb; do dpkg -x "$package" root; done
    dependency "$runtime" ^libllvm > root/needs
    mkdir -p "$output"
    mv root "$toolchain"
)
