# Has tclrun rewrite the bodies of procs, methods and lambdas, and remembers the originals.

namespace eval ::tclrun::code {
    # The mark that starts a rewritten body, to a dict: text, formals, code (its place in a file) and name.
    variable bodies
    variable lambdas
    variable misses
    array set bodies {}
    array set lambdas {}
    array set misses {}
    # Code that one place makes anew this often runs as it is: asking about each piece would cost too much.
    variable MISS_LIMIT 300
    variable hasUnmarkedCode 0
    # The ids of the texts that the user has edited since the checkpoint.
    variable editedSources {}
    # The plain names of the procs that breakpoints name.
    variable breakProcs {}
}

proc ::tclrun::code::MarkOf {body} {
    if {[string index $body 0] ne "\v"} {return {}}
    string range $body 0 [string first "\v\v" $body]+1
}

proc ::tclrun::code::IsLibraryBody {mark} {
    variable bodies
    expr {[info exists bodies($mark)] && [dict get $bodies($mark) code] eq "-"}
}

# An alias may lead to a proc of the script's.
proc ::tclrun::code::UnlessRewritten {name hooked original} {
    set full [uplevel 1 [list ::tclrun::Which $name]]
    if {[PlaceOf $full] ne "none" || [interp alias {} $full] ne ""
        || [interp alias {} [string range $full 2 end]] ne ""} {
        return $original
    }
    return $hooked
}

proc ::tclrun::code::OriginalBody {body} {
    variable bodies
    set mark [MarkOf $body]
    if {[info exists bodies($mark)]} {return [dict get $bodies($mark) text]}
    return $body
}

# The beginnings of the marked commands that are running, innermost first. tclrun looks for a body's text in them.
proc ::tclrun::code::RunningSites {{limit 12}} {
    set sites {}
    # Frames of package methods are not safe to ask for in a coroutine; see frame-safety.tcl.
    if {[Coroutine] ne ""} {set limit [expr {min($limit, 2)}]}
    for {set depth [::tcl::info::frame]} {$depth > 0 && [llength $sites] < $limit} {incr depth -1} {
        set frame [::tcl::info::frame $depth]
        if {![dict exists $frame cmd]} continue
        set beginning [string range [dict get $frame cmd] 0 250]
        if {[string first \v $beginning] >= 0} {lappend sites $beginning}
    }
    return $sites
}

proc ::tclrun::code::IsChurning {sites text} {
    variable misses
    variable MISS_LIMIT
    if {[incr misses([lindex $sites 0])] <= $MISS_LIMIT || [MentionsStop $text]} {return 0}
    if {[string first upvar $text] >= 0} {Announce hiddenLinks}
    variable hasUnmarkedCode 1
    return 1
}

# A file holds only so much code, and a breakpoint may lie in any of it, as in the last of a thousand tests.
proc ::tclrun::code::NoteFound {sites place} {
    variable misses
    if {$::tclrun::code::expectsStops && $place ni {{} -}} {incr misses([lindex $sites 0]) -1}
}

# The plain searches come first, because a regular expression takes longer.
proc ::tclrun::code::MentionsStop {text} {
    expr {([string first pause $text] >= 0 || [string first checkpoint $text] >= 0 || [string first bp $text] >= 0
            || [string first yield $text] >= 0 || [string first source $text] >= 0)
        && [regexp {\m(?:pause|checkpoint|bp|yield|source)\M} $text]}
}

proc ::tclrun::code::NewBody {kind name formals body} {
    set body [OriginalBody $body]
    set sites [if {$::tclrun::foreign} {PackageSites [::tcl::info::frame -3]} else RunningSites]
    if {!$::tclrun::foreign && [IsChurning $sites $body]} {return $body}
    lindex [Adopt $name [Ask body $kind $name $formals $body $sites] $body] 1
}

# Takes tclrun's answer about a body, and returns its formals and its text: rewritten, or else `untouched`.
proc ::tclrun::code::Adopt {name answer {untouched {}}} {
    variable bodies
    lassign $answer formals rewritten text code
    set mark [MarkOf $rewritten]
    if {$mark eq ""} {return [list $formals $untouched]}
    set bodies($mark) [dict create text $text formals $formals code $code name $name]
    list $formals $rewritten
}

# How a checkpoint holds a body: formals, original text, and its place ("-" for the code of a library).
proc ::tclrun::code::SavedBody {formals body} {
    variable bodies
    set mark [MarkOf $body]
    if {![info exists bodies($mark)]} {return [list $formals $body -]}
    list $formals [dict get $bodies($mark) text] [dict get $bodies($mark) code]
}

# Whether an edit or a breakpoint may concern the saved body that has this place.
proc ::tclrun::code::MayHaveChanged {place} {
    variable editedSources
    if {$::tclrun::code::rewritesAtOnce} {return 1}
    expr {[llength $editedSources] > 0 && ([lindex $place 0] in $editedSources || [lindex $place 0] in {- ?})}
}

# The formals and body to define for a saved one, with the user's edits.
proc ::tclrun::code::RestoredBody {kind name saved {owner {}}} {
    lassign $saved formals text code
    if {$code eq "-" && ![MayHaveChanged $code] && !$::tclrun::code::expectsStops} {return [list $formals $text]}
    Adopt $name [Ask savedBody $kind $name $formals $text $code $owner] $text
}

proc ::tclrun::code::AfterMethod {command code result operation} {
    set body [lindex $command end]
    if {$code != 0 || $body eq "" || [ByAgent]} return
    set kind [namespace tail [lindex $command 0]]
    set name [expr {$kind in {method classmethod} ? [lindex $command 1] : $kind}]
    set formals [expr {$kind eq "destructor" ? "" : [lindex $command end-1]}]
    if {$::tclrun::foreign && $::tclrun::code::ownPackage eq ""} {
        if {[string first upvar $body] >= 0} {Announce hiddenLinks}
        if {!$::tclrun::code::expectsStops} return
        set rewritten [lindex [RestoredBody method $name [list $formals $body -]] 1]
    } else {
        set rewritten [NewBody method $name $formals $body]
    }
    if {$rewritten ne $body} {uplevel 1 [lreplace $command end end $rewritten]}
}

# Stands in for `apply`, which from here means the real one.
proc ::tclrun::code::Apply {args} {
    variable lambdas
    set lambda [lindex $args 0]
    if {![info exists lambdas($lambda)]} {
        if {$::tclrun::busy || $::tclrun::foreign || ![RewriteLambda $lambda]} {tailcall apply {*}$args}
    }
    if {[llength $lambdas($lambda)] == 0} {tailcall apply {*}$args}
    # A plain run quotes a coroutine's first command in a trace, and no other call of apply. The name tells them apart.
    set apply [expr {[info level] == 1 && [Coroutine] ne "" ? "::tclrun::apply" : "apply"}]
    tailcall $apply [IdleCopy lambdas($lambda)] {*}[lrange $args 1 end]
}

# Does the same without `tailcall`. `apply` is then an ensemble to which every lambda is an unknown subcommand, and Tcl
# runs the words that this returns.
proc ::tclrun::code::ApplyWords {ensemble lambda args} {
    variable lambdas
    set isKnown [expr {[info exists lambdas($lambda)]
        || (!$::tclrun::busy && !$::tclrun::foreign && [RewriteLambda $lambda])}]
    if {$isKnown && [llength $lambdas($lambda)] > 0} {set lambda [IdleCopy lambdas($lambda)]}
    list ::tclrun::apply $lambda
}

# Notes the copies to run in its place: none for one that calls nothing. Returns whether it is now known.
proc ::tclrun::code::RewriteLambda {lambda} {
    variable lambdas
    if {![string is list $lambda] || [llength $lambda] ni {2 3} || [MarkOf [lindex $lambda 1]] ne ""} {return 0}
    lassign $lambda formals body
    set sites [RunningSites]
    if {[IsChurning $sites $body]} {return 0}
    lassign [Adopt {} [Ask body lambda $lambda $formals $body $sites] $body] formals rewritten
    set lambdas($lambda) {}
    if {$rewritten eq $body} {return 1}
    NoteLambda $rewritten $lambda
    lappend lambdas($lambda) [lreplace $lambda 1 1 $rewritten]
    return 1
}

# The words of `info level`, with the script's own lambda or namespace body among them.
proc ::tclrun::code::OriginalCall {words} {
    variable bodies
    switch -- [namespace tail [lindex $words 0]] {
        apply {
            if {[IsOwn [lindex $words 0]]} {lset words 0 apply}
            set mark [expr {[string is list [lindex $words 1]] ? [MarkOf [lindex $words 1 1]] : ""}]
            if {[info exists bodies($mark)] && [dict exists $bodies($mark) lambda]} {
                lset words 1 [dict get $bodies($mark) lambda]
            }
        }
        namespace {
            if {[IsOwn [lindex $words 0]]} {lset words 0 namespace}
            lset words end [OriginalBody [lindex $words end]]
        }
    }
    return $words
}

# Remembers the script's own lambda for a rewritten body, to show it in its place.
proc ::tclrun::code::NoteLambda {rewritten lambda} {
    variable bodies
    dict set bodies([MarkOf $rewritten]) lambda $lambda
}

proc ::tclrun::code::ForgetLambdas {} {
    variable lambdas
    array unset lambdas *
}

# What is known of the body with this mark, if anything.
proc ::tclrun::code::KnownBody {mark} {
    variable bodies
    if {[info exists bodies($mark)]} {return $bodies($mark)}
}
