# Expect's own questions. It runs timers while it waits, so one of those can look whether the run is to stop.

namespace eval ::tclrun::questions {
    variable watchesExpect 0
    variable expectTimer {}
}

proc ::tclrun::questions::WatchExpect {} {
    variable watchesExpect
    if {$watchesExpect || [info commands ::expect_user] eq ""} return
    set watchesExpect 1
    if {$::tclrun::questions::isTerminal} {
        foreach name {::stty ::exp_stty ::system ::exp_system} {Watch $name leave questions::AfterModeCommand}
    }
    foreach name {::send_user ::send_tty} {Watch $name enter questions::BeforeSendUser}
    foreach name {::expect_user ::expect_tty} {
        Watch $name enter questions::BeforeExpectUser
        Watch $name leave questions::AfterExpectUser
    }
}

proc ::tclrun::questions::BeforeSendUser {command operation} {
    NotePrinted stdout [string range [lindex $command end] end-999 end]
}

proc ::tclrun::questions::BeforeExpectUser {args} {
    Quietly questions::AskAgain
    LookLater
}

proc ::tclrun::questions::LookLater {} {
    variable expectTimer
    variable LOOK_INTERVAL
    after cancel $expectTimer
    set expectTimer [after $LOOK_INTERVAL ::tclrun::questions::LookWhileExpecting]
}

# The timer also fires while a body of the command waits for something else. The question is answered by then.
proc ::tclrun::questions::LookWhileExpecting {} {
    set isAsking [regexp {^\S*expect_(?:user|tty)} [dict get [::tcl::info::frame -2] cmd]]
    if {$isAsking && [WantsAttention] && [Ask isStopping]} {
        Ask question 0
        variable isPromptShown 0
        Quietly questions::AskAgain
    }
    LookLater
}

proc ::tclrun::questions::AfterExpectUser {args} {
    variable expectTimer
    variable prompt {}
    after cancel $expectTimer
}
