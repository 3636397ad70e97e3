# A trace costs about as much as a quick command of the tool takes. So where such a command is a proc, what its traces
# would do is written around its body instead. That is done before the baseline, and so is in no checkpoint.

namespace eval ::tclrun::host {
    # Each has the body on its first line, which keeps the line numbers in errors.
    variable INLINED_CALL {::incr ::tclrun::host::toolDepth; ::set 'code [::catch @BODY@ 'result 'options]
        ::if {[::incr ::tclrun::host::toolDepth -1] == 0} {
            ::if {(${'code} == 0 || ${'code} == 2) && ${'result} eq "" && $::tclrun::host::quickKind eq {@KIND@}} {
                ::lappend ::tclrun::host::quickCalls [::lreplace [::info level 0] 0 0 @SHORT@]
                ::return
            }
            ::tclrun::host::AfterInlined @NAME@ @KIND@ [::info level 0] ${'code} ${'result}
        }
        ::return -options ${'options} ${'result}}
    variable INLINED_QUERY {::incr ::tclrun::host::toolDepth; ::set 'code [::catch @BODY@ 'result 'options]
        ::if {[::incr ::tclrun::host::toolDepth -1] == 0 && ${'code} != 1 && !$::tclrun::busy} {
            ::set ::tclrun::host::queryResults(${'result}) {}
        }
        ::if {${'code} == 0 || ${'code} == 2} {::return ${'result}}
        ::return -options ${'options} ${'result}}
}

# Returns whether it could be done. Defining a proc anew drops its traces, and some bodies would notice the change.
proc ::tclrun::host::Inline {name kind} {
    variable INLINED_CALL
    variable INLINED_QUERY
    if {[IsInternal $name] || [catch {::tcl::info::body $name} body] || [trace info execution $name] ne ""} {return 0}
    foreach word {tailcall yield {return -} {info locals} {info vars}} {
        if {[string first $word $body] >= 0} {return 0}
    }
    set formals {}
    foreach formal [info args $name] {
        lappend formals [expr {[info default $name $formal value] ? [list $formal $value] : [list $formal]}]
    }
    set short $::tclrun::host::shortName($name)
    set fields [list @BODY@ [list $body] @KIND@ $kind @NAME@ [list $name] @SHORT@ [list $short]]
    proc $name $formals [string map $fields [expr {$kind eq "queries" ? $INLINED_QUERY : $INLINED_CALL}]]
    return 1
}

proc ::tclrun::host::AfterInlined {name kind command code result} {
    if {![IsJournaling]} return
    variable call quick
    incr ::tclrun::host::toolDepth
    AfterTool $name $kind 0 $command [expr {$code == 2 ? 0 : $code}] $result leave
}
