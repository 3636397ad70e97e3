# Fits a checkpoint to another version or installation of Tcl. A checkpoint holds whatever the run had loaded from Tcl's
# own library, such as the code of `clock format`. That code may not work here, so it is left out and loaded anew.

namespace eval ::tclrun::checkpoint {
    # The patch level of the Tcl that made the checkpoint.
    variable savedTclVersion [info patchlevel]
    variable LIBRARY_NAMESPACES {::tcl::clock ::tcl::tm ::tcl::Pkg ::tcl::zipfs}
    # The packages that come with Tcl. Each has the namespace of its name.
    variable LIBRARY_PACKAGES {msgcat tcltest http platform platform::shell}
    # Their variables that mean the same in every version.
    variable STABLE_VARIABLES {
        tcltest {CustomMatch Option failFiles filesExisted filesMade numTests skippedBecause testConstraints}
        http {http}
    }
    # The folders in which Tcl looks for its modules by itself.
    variable MODULE_FOLDER {/tcl\d/(?:\d\.\d|site-tcl)(?:/|$)}
}

proc ::tclrun::checkpoint::IsFromOtherTcl {parts} {
    variable savedTclVersion
    if {$savedTclVersion ne [info patchlevel]} {return 1}
    expr {[dict exists $parts process library]
        && [lindex [dict get $parts process library] 0] ne [lindex $::tclrun::process::library 0]}
}

proc ::tclrun::checkpoint::ForThisTcl {parts} {
    variable LIBRARY_NAMESPACES
    set needsTcl86 [expr {[dict size [dict get $parts objects]] > 0 || [llength [dict get $parts frames]] > 1}]
    if {$needsTcl86 && $::tclrun::isTcl85} {
        return -code error "it holds objects or coroutines, so the run needs Tcl 8.6 or later"
    }
    set saved [variables::WithSectionsRead $parts]
    if {[package vsatisfies [info tclversion] 9-]} {WarnOfDroppedFeatures $saved}
    set folders [OldFolders $saved]
    set parts [WithoutAutoloaded $saved [lindex $folders 0]]
    foreach namespace $LIBRARY_NAMESPACES {set parts [WithoutVariables [WithoutCode $parts $namespace] $namespace]}
    set parts [WithFreshPackages $parts]
    set parts [WithoutOldFolders $parts $folders]
    foreach path [lreverse [SavedValue $saved ::tcl::tm::paths]] {
        if {![IsOldPath $path $folders]} {catch {::tcl::tm::path add $path}}
    }
    dict for {name description} [dict get $parts commands] {
        if {[lindex $description 0] eq "ensemble" && [namespace ensemble exists $name]} {
            dict set parts commands $name [list ensemble [ExtendedEnsemble $name [lindex $description 1] $parts]]
        }
    }
    return $parts
}

proc ::tclrun::checkpoint::WarnOfDroppedFeatures {parts} {
    if {[SavedValue $parts ::tcl_precision] ni {{} 0}} {Warn "The setting of tcl_precision was lost: Tcl 9 has none."}
    if {[dict size [dict get $parts process agent oldStyleCallbacks]] > 0} {
        Warn "Tcl 9 has no `trace variable`. Its callbacks now get their operation as a word, as from `trace add`."
    }
}

# The old Tcl's library, and the folders in which it looked for packages by itself. Checkpoints of the first release
# tell only the library, by the folder of encodings in it.
proc ::tclrun::checkpoint::OldFolders {parts} {
    if {[dict exists $parts process library]} {return [dict get $parts process library]}
    foreach folder [lrange [dict get $parts process encodingFolders] end end] {return [list [file dirname $folder]]}
}

# Whether a path or a script refers to one of these folders, or to the old Tcl's modules.
proc ::tclrun::checkpoint::IsOldPath {text folders} {
    variable MODULE_FOLDER
    foreach folder $folders {
        if {[string first $folder/ $text/] >= 0} {return 1}
    }
    regexp $MODULE_FOLDER $text
}

proc ::tclrun::checkpoint::SavedValue {parts name} {
    if {[dict exists $parts variables $name]} {lindex [dict get $parts variables $name] 1}
}

# Whether a command's description is that of a proc with a place in one of the user's files.
proc ::tclrun::checkpoint::IsScriptsProc {description} {
    expr {[lindex $description 0] eq "proc" && [llength [lindex $description 3]] == 3}
}

proc ::tclrun::checkpoint::WithoutCommand {parts name} {
    if {[dict exists $parts commands $name] && ![IsScriptsProc [dict get $parts commands $name]]} {
        dict unset parts commands $name
    }
    return $parts
}

# Leaves out the commands that Tcl loads from its library on their first use. The old index says which those are.
proc ::tclrun::checkpoint::WithoutAutoloaded {parts library} {
    foreach {name script} [SavedValue $parts ::auto_index] {
        if {$library ne "" && [string first $library $script] >= 0} {
            set parts [WithoutCommand $parts [Qualified :: $name]]
        }
    }
    # Without these two, Tcl reads the indexes again.
    dict set parts variables [dict remove [dict get $parts variables] ::tcl::auto_oldpath ::auto_oldpath]
    WithoutCommand $parts ::clock
}

# Leaves out a namespace's commands and settings, except for procs that the script has put there.
proc ::tclrun::checkpoint::WithoutCode {parts namespace} {
    foreach name [dict keys [dict get $parts commands] ${namespace}::*] {set parts [WithoutCommand $parts $name]}
    dict set parts namespaces [dict remove [dict get $parts namespaces] $namespace]
    dict set parts removed commands [lsearch -all -inline -not [dict get $parts removed commands] ${namespace}::*]
}

proc ::tclrun::checkpoint::WithoutVariables {parts namespace} {
    lassign [dict get $parts traces] variableTraces commandTraces
    set variableTraces [dict remove $variableTraces {*}[dict keys $variableTraces ${namespace}::*]]
    dict set parts traces [list $variableTraces $commandTraces]
    set variables [dict get $parts variables]
    dict set parts variables [dict remove $variables {*}[dict keys $variables ${namespace}::*]]
    dict set parts removed variables [lsearch -all -inline -not [dict get $parts removed variables] ${namespace}::*]
}

# Loads this Tcl's own version of each package that comes with Tcl. All of its variables come back only if the versions
# differ in no more than the patch level, since they may otherwise mean something else.
proc ::tclrun::checkpoint::WithFreshPackages {parts} {
    variable LIBRARY_PACKAGES
    variable STABLE_VARIABLES
    foreach name $LIBRARY_PACKAGES {
        if {![dict exists $parts packages $name]} continue
        set old [lindex [dict get $parts packages $name] 0]
        # A host without this package keeps the saved one.
        if {$old eq "" || [catch {uplevel #0 [list [namespace which package] require $name]} new]} continue
        dict unset parts packages $name
        set parts [WithoutCode $parts ::$name]
        if {$name eq "msgcat"} {
            TryRestoring "The messages of msgcat" RestoreMessages $parts
        } elseif {[lrange [split $old .] 0 1] eq [lrange [split $new .] 0 1]} {
            continue
        } elseif {[dict exists $STABLE_VARIABLES $name]} {
            TryRestoring "The settings of $name" RestoreStableVariables $parts $name
            Warn "The package $name is version $new here, and was $old. Only its settings and counts are carried over."
        }
        set parts [WithoutVariables $parts ::$name]
    }
    return $parts
}

proc ::tclrun::checkpoint::RestoreStableVariables {parts package} {
    variable STABLE_VARIABLES
    foreach name [dict get $STABLE_VARIABLES $package] {
        set name ::${package}::$name
        if {![dict exists $parts variables $name]} continue
        lassign [dict get $parts variables $name] kind value
        if {$kind eq "array"} {array set $name $value} elseif {$kind eq "scalar"} {set $name $value}
    }
}

# msgcat has changed the layout of its variables, so the script's messages go in through its commands.
proc ::tclrun::checkpoint::RestoreMessages {parts} {
    set locale [lindex [SavedValue $parts ::msgcat::Loclist] 0]
    if {$locale ne ""} {::msgcat::mclocale $locale}
    dict for {outer catalogs} [SavedValue $parts ::msgcat::Msgs] {
        dict for {inner messages} $catalogs {
            # Before version 1.6 the locale was the outer key.
            lassign [if {[string match ::* $outer]} {list $outer $inner} else {list $inner $outer}] namespace locale
            if {$namespace eq "::tcl::clock"} continue
            dict for {source text} $messages {namespace eval $namespace [list ::msgcat::mcset $locale $source $text]}
        }
    }
}

# Keeps of each search path and index only what the script added, beside what this Tcl has.
proc ::tclrun::checkpoint::WithoutOldFolders {parts folders} {
    if {[dict exists $parts variables ::auto_path] && [info exists ::auto_path]} {
        set path [MergedPath [SavedValue $parts ::auto_path] $::auto_path $folders]
        dict set parts variables ::auto_path [list scalar $path]
    }
    set path [MergedPath [dict get $parts process encodingFolders] [encoding dirs] [lrange $folders 0 0]]
    dict set parts process encodingFolders $path
    if {[dict exists $parts variables ::auto_index]} {
        set own [dict filter [SavedValue $parts ::auto_index] script {- script} {expr {![IsOldPath $script $folders]}}]
        dict set parts variables ::auto_index [list array [dict merge [array get ::auto_index] $own] 4]
    }
    dict for {name record} [dict get $parts packages] {
        lassign $record provided scripts
        set own [dict filter $scripts script {- script} {expr {![IsOldPath $script $folders]}}]
        dict set parts packages $name [list $provided $own]
    }
    return $parts
}

# This Tcl's folders go where the first of the old Tcl's stood.
proc ::tclrun::checkpoint::MergedPath {saved present folders} {
    set path {}
    foreach folder $saved {
        if {![IsOldPath $folder $folders]} {
            dict set path $folder {}
        } else {
            foreach each $present {dict set path $each {}}
        }
    }
    foreach each $present {dict set path $each {}}
    dict keys $path
}

# The options of one of Tcl's own ensembles, with this Tcl's subcommands and those that the script added or replaced.
proc ::tclrun::checkpoint::ExtendedEnsemble {name options parts} {
    if {![regexp {^::(?:tcl|oo)(?:::|$)} [dict get $options -namespace]]} {return $options}
    set added [dict filter [dict get $options -map] script {- target} {
        expr {[dict exists $parts commands [lindex $target 0]] || ![regexp {^::(?:tcl|oo|tclrun)::} [lindex $target 0]]}
    }]
    dict replace $options -map [dict merge [namespace ensemble configure $name -map] $added]
}
