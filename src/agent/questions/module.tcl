# Lets a run stop while the script waits for input, and has the resume ask again.

::tclrun::Module questions {
    uses {variables process inputs checkpoint safepoint}
    public {WatchQuestions}
}
