# `fork`, as Expect and TclX have it. The parent stays tclrun's. The child runs on by itself, and may outlive tclrun.

::tclrun::Module fork {
    uses {stack safepoint}
    public {NoteTakenTrap WatchForks}
    readable {takenTraps}
}
