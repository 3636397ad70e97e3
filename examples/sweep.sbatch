#!/bin/bash
# Fans a stopped run out over a job array. Each task goes on in its own copy of the run's folder, with one value of a
# variable. For three clock periods from one placed design:
#   (mkdir placed && cp examples/flow.tcl placed && cd placed && tclrun flow.tcl --to line:28)
#   sbatch --array=0-2 examples/sweep.sbatch placed period 1.5 1.8 2.1
# The copies are placed.period.0 and so on. Submit it from a folder that all nodes share.
#SBATCH --requeue
#SBATCH --open-mode=append
# Make this longer than the flow's longest stretch between two safe points.
#SBATCH --signal=B:USR2@300

fail() { echo "sweep.sbatch: $1" >&2; exit 2; }
[ $# -ge 3 ] && [ "$SLURM_ARRAY_TASK_ID" ] || fail 'Usage: sbatch --array=0-N sweep.sbatch FOLDER VARIABLE VALUE...'
original=$(realpath -e -- "$1") || exit 2
name=$2
values=("${@:3}")
[ "$SLURM_ARRAY_TASK_ID" -lt ${#values[@]} ] || fail "There is no value for task $SLURM_ARRAY_TASK_ID."
setting=$name=${values[SLURM_ARRAY_TASK_ID]}
copy=$original.$name.$SLURM_ARRAY_TASK_ID
unset TCLRUN_STORE

# A requeued task finds its copy. The copy gets its name only once it is whole.
if [ ! -d "$copy" ]; then
  (cd "$original" && tclrun status | grep -qw paused) || fail "$original has no stopped run."
  rm -rf -- "$copy.part"
  cp -a -- "$original" "$copy.part" && echo "$setting" >"$copy.part/sweep-setting" && mv -- "$copy.part" "$copy" || exit 2
fi
cd "$copy" || exit 2
[ "$(cat sweep-setting)" = "$setting" ] || fail "$copy is from another sweep. Remove it first."

tclrun resume --unless-finished --relocate --set "$setting" &
runner=$!

# The rest is as in resumable.sbatch: wait for the checkpoint, and ask for more time if that has run out.
trap 'signalled=yes; out_of_time=yes; kill -USR2 "$runner"' USR2
trap 'signalled=yes; kill -TERM "$runner"' TERM
while signalled=; wait "$runner"; code=$?; [ "$signalled" ]; do :; done

# The job id of an array's last task also stands for the whole array.
if [ "$code" = 75 ] && [ "$out_of_time" ]; then scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"; fi
exit "$code"
