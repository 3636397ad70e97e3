# Usage: sh launch.sh FOLDER PROGRAM ARG...   Descriptor 3 is a socket to tclrun.

# tclrun turns these into a stop. Tcl gives the programs that it runs the usual handling back, except for XCPU.
trap '' INT TERM HUP USR1 USR2 XCPU
# A checkpoint that meets the limit on file size must fail as on a full disk, and not end the host.
trap '' XFSZ
folder=$1
shift

end_tree() {
  kill -STOP "$1"
  for child in $(cat /proc/"$1"/task/*/children || pgrep -P "$1"); do end_tree "$child"; done
  kill -KILL "$1"
}

# The socket closes without a word when tclrun is killed or gives up. The host then goes too.
watch_tclrun() {
  read -r _ <&3 && return
  end_tree $$
  [ -e "$folder/status-line" ] && printf '\0337\033[r\033[999;1H\033[K\0338' >/dev/tty
  rm -rf "$folder"
}

# Made here, while the host starts, as it costs tclrun more to start a program than it does a shell.
make_line() {
  trap '' PIPE
  if mkfifo -m 600 "$folder/up" "$folder/down"; then echo >&3; else end_tree $$; fi
}

# A redirection of the functions alone would keep copies of the streams open.
# The user's PATH need not have the system's programs. The host still gets it as it is.
(exec </dev/null >/dev/null 2>&1; PATH=/usr/bin:/bin:$PATH; { make_line; watch_tclrun; } &)
exec "$@" 3<&-
