#!/bin/bash -p
# Starts tclrun on the Node that came with it, wherever the archive was unpacked and whatever PATH holds.
# The script must get the whole environment. A plain sh would drop exported functions such as `module`;
# with -p, bash passes them on and runs no start-up file.
tclrun_launcher=$0
if [ -L "$0" ]; then tclrun_launcher=$(command -p readlink -f -- "$0"); fi
case $tclrun_launcher in
  */*) tclrun_lib=${tclrun_launcher%/*}/../lib ;;
  *) tclrun_lib=../lib ;;
esac
# The flag keeps an early SIGUSR1 from opening Node's inspector; see bin/tclrun.js.
exec "$tclrun_lib/node" '--inspect-port=[ff00::]:0' "$tclrun_lib/tclrun/bin/tclrun.js" "$@"
