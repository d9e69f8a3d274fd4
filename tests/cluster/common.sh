#!/usr/bin/env bash
# What the cluster tests share. Sourcing this installs and builds what they need, and starts the
# script again in namespaces of its own, with only a loopback network. Whatever it starts there
# ends with it. CLIQUEMOMENT names a program that is built already.
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../../jobs/common.sh"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

if (($$ != 1)); then
  ((EUID == 0)) || fail "this test makes namespaces, so it must run as root"
  "$root/jobs/setup" build cluster
  if [[ -z ${CLIQUEMOMENT:-} ]]; then build_target cliquemoment_program; fi
  CLIQUEMOMENT=$(readlink -f "${CLIQUEMOMENT:-$build/cliquemoment}")
  scratch=$(mktemp -d)
  export CLIQUEMOMENT scratch
  trap 'rm -rf "$scratch"' EXIT
  timeout --foreground --signal=KILL 600 \
    unshare --net --uts --pid --mount-proc --kill-child bash "$0"
  exit
fi

# shellcheck source=jobs/batch.sh
source "$root/jobs/batch.sh"
cd "$scratch" || exit 1
export TMPDIR=$scratch OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
hostname localhost
ip link set lo up

# await SECONDS COMMAND...: until the command succeeds.
await() {
  local end=$((SECONDS + $1))
  until "${@:2}" >/dev/null 2>&1; do
    ((SECONDS < end)) || fail "waited $1 seconds for: ${*:2}"
    sleep 0.1
  done
}

# expect_value REPORT ARGUMENT...: the report has the value of one undisturbed process.
expect_value() {
  local found expected
  found=$(json_field value <"$1")
  expected=$("$program" "${@:2}" --threads 1 --json --quiet | json_field value)
  awk -v a="$found" -v b="$expected" 'BEGIN { exit !(b > 0 && (a - b) ^ 2 < (2e-6 * b) ^ 2) }' ||
    fail "the value is $found, not $expected"
}
