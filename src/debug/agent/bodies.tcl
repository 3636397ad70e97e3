# Defines procs and methods anew in the running process: with edits, or with hooks that they lack.

# The formals and body to take a saved one's place, if any. Package code is looked at only `withPackages`.
proc ::tclrun::debug::RevisedBody {kind name saved withPackages {owner {}}} {
    lassign $saved formals text code
    if {$code eq "-" && !$withPackages} return
    set revised [code::Adopt $name [Ask revisedBody $kind $name $formals $text $code $owner]]
    if {[lindex $revised 1] ne ""} {return $revised}
}

proc ::tclrun::debug::ReviseBodies {withPackages} {
    foreach namespace [ScriptNamespaces] {
        dict for {name description} [code::WithPlaces [lindex [commands::SortCommands $namespace] 0]] {
            set revised [RevisedBody proc $name [lrange $description 1 end] $withPackages]
            if {$revised eq ""} continue
            code::ReplaceProc $name {*}$revised
            commands::CommandChanged $name
        }
    }
    if {!$::tclrun::code::hasObjects} return
    foreach object [commands::AllObjects] {
        ReviseMethods object $object $withPackages
        if {[info object isa class $object]} {ReviseMethods class $object $withPackages}
    }
}

proc ::tclrun::debug::ReviseMethods {side object withPackages} {
    if {$side eq "class"} {
        set description [commands::DescribeClass $object]
    } else {
        set description [commands::DescribeSide $side $object]
    }
    dict for {name saved} [dict get $description methods] {
        if {[lindex $saved 0] ne "method"} continue
        set revised [RevisedBody method $name [lrange $saved 1 end] $withPackages $object]
        if {$revised eq ""} continue
        foreach command [code::MethodCommands [list $side $object] $name {*}$revised] {{*}$command}
    }
    foreach {name first} {constructor 0 destructor 1} {
        if {![dict exists $description $name]} continue
        set revised [RevisedBody method $name [dict get $description $name] $withPackages $object]
        if {$revised ne ""} {code::Redefine class $object $name {*}[lrange $revised $first end]}
    }
}
