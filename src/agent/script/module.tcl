# What the script sees of the agent: its log, `tclrun::transient`, and introspection that hides the rest.

::tclrun::Module script {
    uses {code variables failure stack checkpoint driver}
    public {Disguise Places PreviewCall ProcNameAt}
    stable {
        ChannelNames ClassConstructor ClassDefinition ClassDestructor InfoBody InfoErrorStack InfoFrame InfoLocals
        InfoVars NamespaceChildren ObjectDefinition log transient vars
    }
    settings {logLevel}
}
