# shellcheck shell=bash
# Debian packages: installing missing ones, and reading other suites without changing the system.

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "This needs root, and there is no sudo. As root, run: $*" >&2
    return 1
  fi
}

# Prints those of its arguments that are not installed. Elsewhere than on Debian and its relatives it
# prints nothing, and CMake names what it cannot find.
missing_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null) == *'ok installed'* ]] || echo "$package"
  done
}

# install_missing PACKAGE...: says what is missing, then installs it.
install_missing() {
  local missing
  read -ra missing <<<"$(missing_packages "$@" | xargs)"
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing missing packages with apt-get: ${missing[*]}" >&2
  # One unreachable repository fails the update, though the others may have all that we need.
  as_root apt-get update -qq >&2 || true
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# The Debian mirror that this machine is set up to use.
debian_mirror() {
  local codename mirror
  codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  # shellcheck disable=SC2016  # $(REPO_URI) is apt's syntax
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $codename" |
    sed -n 1p)
  if [ -z "$mirror" ]; then
    # Before the first update apt has no release data, but it knows what it would fetch.
    mirror=$(apt-get update --print-uris | sed -n "s|^'\(.*/debian/\)dists/$codename/InRelease'.*|\1|p" |
      sed -n 1p)
  fi
  [ -n "$mirror" ] || { echo "apt knows no Debian mirror on this machine." >&2; return 1; }
  echo "$mirror"
}

# private_apt FOLDER deb|deb-src SUITE ARGUMENT...: apt-get on one suite, with its state in FOLDER.
private_apt() {
  local state=$1 kind=$2 suite=$3 mirror
  shift 3
  mirror=$(debian_mirror) || return 1
  mkdir -p "$state"/{parts,lists/partial,cache/archives/partial}
  echo "$kind [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" \
    >"$state/sources.list"
  local options=(-qq -o "Dir::Etc::sourcelist=$state/sources.list"
    -o "Dir::Etc::sourceparts=$state/parts" -o "Dir::State::lists=$state/lists"
    -o "Dir::Cache=$state/cache" -o "APT::Sandbox::User=$(id -un)" -o Acquire::Retries=3)
  apt-get "${options[@]}" update --error-on=any && apt-get "${options[@]}" "$@"
}
