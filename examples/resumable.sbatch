#!/bin/bash
# A Tcl flow that survives preemption, requeue and the time limit.
#   sbatch resumable.sbatch flow.tcl [TCLRUN FLAG...] [-- ARG...]
# Submit it from a folder that all nodes share: the checkpoints are in .tclrun there.
#SBATCH --requeue
#SBATCH --open-mode=append
# Make this longer than the flow's longest stretch between two safe points.
#SBATCH --signal=B:USR2@300

tclrun run --resume "$@" &
runner=$!

# The job ends with this shell, which must therefore wait for the checkpoint.
trap 'signalled=yes; out_of_time=yes; kill -USR2 "$runner"' USR2
trap 'signalled=yes; kill -TERM "$runner"' TERM
while signalled=; wait "$runner"; code=$?; [ "$signalled" ]; do :; done

# Slurm requeues a preempted job by itself, but not one that ran out of time.
# The job id of an array's last task also stands for the whole array.
job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
if [ "$code" = 75 ] && [ "$out_of_time" ]; then scontrol requeue "${job:-$SLURM_JOB_ID}"; fi
exit "$code"
