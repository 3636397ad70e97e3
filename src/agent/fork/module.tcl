# `fork` and `system`, as Expect and TclX have them. The parent stays tclrun's. A forked child runs on by itself, and
# may outlive tclrun.

::tclrun::Module fork {
    uses {inputs stack safepoint}
    public {NoteTakenTrap WatchForks}
    readable {takenTraps}
}
