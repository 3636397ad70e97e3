# Keeps the copies of transient values out of checkpoints, and puts them back when the values are given again.

::tclrun::Module copies {
    uses {variables}
    public {Concealed FinishRevealing Give Revealed}
}
