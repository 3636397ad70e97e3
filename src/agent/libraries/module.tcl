# State that C libraries hold. What the agent knows how to read is kept, and the rest is named.

::tclrun::Module libraries {
    uses {process checkpoint safepoint fork}
    stable {SetUpExpect}
}
