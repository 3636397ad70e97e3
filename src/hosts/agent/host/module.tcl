# Carries out a host profile: the tool's journal, its handles and its saved state.

::tclrun::Module host {
    uses {variables commands failure process stack checkpoint safepoint driver}
    public {
        AlteredInputs ConfigureHost FilesAmong FirstCommand IsJournaling Journal KnowsNoCommand NewEntry Note
        ReplaceJournal ScratchFolder SetUnkept WithInputs
    }
    settings {call toolDepth prefersReplay}
}
