#!/usr/bin/env bash
# Functions that the scripts share. Sourcing this sets `root` to the checkout and `build`.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=$root/build

# The folders of this process's cgroups and of their ancestors.
cgroup_folders() {
  local controllers group
  [[ -r /proc/self/cgroup ]] || return 0
  while IFS=: read -r _ controllers group; do
    while [[ $group == /?* ]]; do
      echo "/sys/fs/cgroup/$controllers$group"
      group=${group%/*}
    done
    echo "/sys/fs/cgroup/$controllers"
  done </proc/self/cgroup
}

# The cores in the affinity mask, or fewer under a CPU quota or a Slurm allocation.
usable_cores() {
  local cores folder quota period
  cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  while read -r folder; do
    if [[ -r $folder/cpu.max ]]; then
      read -r quota period <"$folder/cpu.max"
    elif [[ -r $folder/cpu.cfs_quota_us ]]; then
      quota=$(<"$folder/cpu.cfs_quota_us") period=$(<"$folder/cpu.cfs_period_us")
    else
      continue
    fi
    if [[ $quota =~ ^[0-9]+$ ]] && ((quota / period < cores)); then cores=$((quota / period)); fi
  done < <(cgroup_folders)
  if ((${SLURM_CPUS_ON_NODE:-cores} < cores)); then cores=$SLURM_CPUS_ON_NODE; fi
  echo $((cores > 1 ? cores : 1))
}

# One compiler for each core, as far as each can have a gigabyte.
compiler_count() {
  local count folder file bytes
  count=$(usable_cores)
  while read -r bytes; do
    if [[ $bytes =~ ^[0-9]+$ ]] && ((bytes >> 30 < count)); then count=$((bytes >> 30)); fi
  done < <(
    awk '/^MemAvailable:/ { printf "%.0f\n", $2 * 1024 }' /proc/meminfo
    cgroup_folders | while read -r folder; do
      for file in "$folder/memory.max" "$folder/memory.limit_in_bytes"; do
        if [[ -r $file ]]; then cat "$file"; fi
      done
    done
  )
  echo $((count > 1 ? count : 1))
}

configure() {
  local options=("$@") cache=$build/CMakeCache.txt
  # CMake refuses a cache that was made before the checkout was moved or copied.
  if [[ -f $cache && ! $(sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' "$cache") -ef $root ]]; then
    rm -rf "$cache" "$build/CMakeFiles" "$build/build.ninja" "$build/Makefile"
  fi
  if [[ ! -f $cache ]]; then
    if command -v ninja >/dev/null; then options+=(-G Ninja); fi
    if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  elif (($# == 0)) && [[ -f $build/build.ninja || -f $build/Makefile ]]; then
    return 0
  fi
  cmake -S "$root" -B "$build" --log-level=WARNING "${options[@]}"
}

# build_target TARGET [CMAKE_OPTION]...
# Leaves standard input and output alone, and says nothing if the target is up to date.
build_target() (
  set -o pipefail
  mkdir -p "$build" && exec </dev/null >&2 9>"$build/.lock" || exit 1
  flock 9 || true # Some cluster file systems have no locks.
  configure "${@:2}" 9>&- || exit 1
  cmake --build "$build" --target "$1" \
    --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(compiler_count)}" 9>&- |
    sed -u '/Re-checking globbed directories/d; /^ninja: no work to do/d; /Built target/d' || exit 1
)
