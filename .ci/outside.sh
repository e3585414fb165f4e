# shellcheck shell=bash
# For the checks that use the project from outside, as it was last committed.

# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

# Goes to the folder $scratch, which has a clone named checkout and is removed on exit.
enter_scratch_with_checkout() {
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch" || exit
  export GST_REGISTRY=$scratch/registry.bin
  unset GST_PLUGIN_PATH
  git clone -q "$root" checkout
}

# check_core_example COMMAND...: the command runs a build of docs/examples/core.c.
check_core_example() {
  head -c 32000 /dev/zero | "$@" >example.out
  [[ $(stat -c %s example.out) == 32000 ]] || fail "$* lost samples"
}
