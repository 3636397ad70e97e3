# What the script takes in from outside: variables of the environment, files, programs and typed passwords.

::tclrun::Module inputs {
    uses {process}
    public {NoticeEcho NoticePrompt ProgramEnded ReportFile ReportProgram ReportSourced WatchInputs}
}
