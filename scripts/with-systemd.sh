#!/usr/bin/env bash
# Runs a command as root beside a real user manager of systemd, in a home, a process tree and a network of their own.
# That network has only loopback, with the private addresses 10.99.0.1 and 10.99.0.2 on it.
set -euo pipefail
self=$(realpath "$0")

outside() {
  local cgroups
  cgroups=$(findmnt --types cgroup2 --first-only --noheadings --output TARGET) ||
    { echo 'These tests need cgroup v2.' >&2; exit 1; }
  scratch=$(mktemp -d /tmp/clawtray-systemd-XXXXXX)
  # systemd claims every process of the group that it starts in, so it gets an empty one.
  group="$cgroups$(grep '^0::' /proc/self/cgroup | cut -d: -f3)/$(basename "$scratch")"
  mkdir "$group"
  trap clean_up EXIT
  HOME=$scratch CLAWTRAY_TEST_CGROUP=$group unshare --mount --net --pid --fork --kill-child --mount-proc bash "$self" "$@"
}

clean_up() {
  for _ in {1..50}; do
    find "$group" -depth -type d -delete 2>/dev/null && break
    sleep 0.1
  done
  rm -rf "$scratch"
}

# The first process of the new namespaces. Its end is the end of everything in them.
inside() {
  if [[ -z ${CLAWTRAY_TEST_JOINED-} ]]; then
    echo 0 >"$CLAWTRAY_TEST_CGROUP/cgroup.procs"
    CLAWTRAY_TEST_JOINED=1 exec unshare --cgroup bash "$self" "$@"
  fi
  ip link set lo up
  for address in 10.99.0.1 10.99.0.2; do ip address add "$address/32" dev lo; done
  for folder in /run /sys/fs/cgroup; do mount -t tmpfs -o mode=755 none "$folder"; done
  mount -t cgroup2 none /sys/fs/cgroup
  install -d /run/systemd/system
  install -d -m 700 /run/user/0
  # OpenClaw installs a service only for the home that the account has on record.
  sed -E "s#^(root(:[^:]*){4}):[^:]*#\\1:$HOME#" /etc/passwd >/run/accounts
  mount --bind /run/accounts /etc/passwd

  # It also asks the system's manager about a rival unit, so one with no units has that one's socket.
  printf '[Unit]\n' >/run/systemd/system/default.target
  start_manager system.slice HOME=/run XDG_RUNTIME_DIR=/run SYSTEMD_UNIT_PATH=/run/systemd/system &
  start_manager user.slice/user-0.slice/user@0.service HOME="$HOME" XDG_RUNTIME_DIR=/run/user/0 &
  unset "${!XDG_@}"
  export USER=root XDG_RUNTIME_DIR=/run/user/0 DBUS_SESSION_BUS_ADDRESS=unix:path=/run/user/0/bus
  timeout 60 sh -c 'until [ -S /run/systemd/private ] && systemctl --user start dbus.service 2>/dev/null; do sleep 0.2; done' ||
    { cat /run/managers.log >&2; exit 1; }
  "$@" &
  wait $!
}

start_manager() {
  local place=/sys/fs/cgroup/$1
  shift
  mkdir -p "$place"
  echo 0 >"$place/cgroup.procs"
  exec env -i USER=root PATH=/usr/bin:/bin "$@" /lib/systemd/systemd --user --log-target=console >>/run/managers.log 2>&1
}

if (($$ == 1)); then inside "$@"; else outside "$@"; fi
