# shellcheck shell=bash
# Set-up that scripts/test and .ci/run share. It runs in the repository's root.

# Installs Debian packages if it may, and otherwise says which are needed.
install_packages() {
  if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
    echo "Please install: $*" >&2
    return 1
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# Activates .venv, with these requirements in it.
use_python() {
  if [ ! -x .venv/bin/pip ]; then
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
    python3 -m venv .venv
  fi
  .venv/bin/pip install --quiet --disable-pip-version-check --requirement "$1"
  export PATH="$PWD/.venv/bin:$PATH" PYTHONDONTWRITEBYTECODE=1
}
