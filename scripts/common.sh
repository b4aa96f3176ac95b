# shellcheck shell=bash
# What the scripts share. Source it; it moves to the project's root.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

build_packages=(g++ cmake ninja-build ngspice libngspice0-dev libeigen3-dev libboost-dev
    libboost-filesystem-dev libboost-test-dev libtbb-dev libcli11-dev libfmt-dev libpolyclipping-dev
    libopenblas0-pthread)
test_packages=(chromium kicad-demos parallel python3)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the named Debian packages that are missing.
need() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian; going on as if these were installed: $*" >&2
        return
    fi
    local missing=() package
    for package in "$@"; do
        if [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
            missing+=("$package")
        fi
    done
    if [ "${#missing[@]}" -gt 0 ]; then
        echo "Installing ${missing[*]}" >&2
        as_root apt-get -qq update >&2
        as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends "${missing[@]}" >&2
    fi
}

need_gnuplot() {
    command -v gnuplot >/dev/null || need gnuplot-nox
}

need_for_tests() {
    need "${build_packages[@]}" "${test_packages[@]}"
    need_gnuplot
}

# build FOLDER TARGET [CMAKE OPTION...]
build() {
    local folder=$1 target=$2
    shift 2
    need "${build_packages[@]}"
    # A new folder compiles each target as one file, so Eigen is compiled once and not for each source.
    if [ ! -f "$folder/CMakeCache.txt" ]; then
        set -- -G Ninja -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 "$@"
    fi
    cmake -S . -B "$folder" "$@" >/dev/null
    CCACHE_BASEDIR=$PWD cmake --build "$folder" --target "$target" --parallel "$jobs" >&2
}
