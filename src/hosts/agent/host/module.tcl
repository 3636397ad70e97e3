# Carries out a host profile: the tool's journal, its handles and its saved state.

::tclrun::Module host {
    uses {variables commands failure process checkpoint safepoint driver}
    public {ConfigureHost FilesAmong FirstCommand IsJournaling NewEntry Note SetUnkept WithInputs}
}
