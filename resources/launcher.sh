#!/bin/sh
# The `clawtray` of a Linux package. It becomes the tray or the command line, so that signals reach either,
# and a command needs neither a display nor Chromium's sandbox.
here=$(dirname "$(readlink -f "$0")")
app=$here/clawtray-bin

# Electron removes this variable as it starts.
[ -z "${NODE_EXTRA_CA_CERTS-}" ] || export CLAWTRAY_EXTRA_CA_CERTS="$NODE_EXTRA_CA_CERTS"

# The resolver and the command in ~/.local/bin may name this file as their Node.
case ${ELECTRON_RUN_AS_NODE-}:${1-} in 1:*.cjs) exec "$app" "$@" ;; esac

command_line() {
  ELECTRON_RUN_AS_NODE=1 exec "$app" "$here/resources/app.asar/dist/cli.cjs" "$@"
}

# Switches before the first word are Chromium's. AppRun adds one where the sandbox cannot work.
wants_tray() {
  while :; do
    case ${1-} in
      --help | --version) return 1 ;;
      --*) shift ;;
      *) break ;;
    esac
  done
  [ $# = 0 ] && return
  [ "$1" = run ] || return
  shift
  for word; do
    case $word in --hidden | --no-sandbox) ;; *) return 1 ;; esac
  done
}

if wants_tray "$@"; then
  [ -n "${DISPLAY-}${WAYLAND_DISPLAY-}" ] || command_line run
  # The sandbox cannot run as root.
  [ "$(id -u)" != 0 ] || set -- --no-sandbox "$@"
  # Before release 38, Electron looks for X11 only.
  [ -n "${DISPLAY-}" ] || set -- --ozone-platform=wayland "$@"
  unset ELECTRON_RUN_AS_NODE
  exec "$app" "$@"
fi

begun=
for word; do
  shift
  case $begun:$word in
    *:--no-sandbox) continue ;;
    :--help | :--version) ;;
    :--*) continue ;;
  esac
  begun=1
  set -- "$@" "$word"
done
command_line "$@"
