# Ensembles with every option, extended built-in ensembles, and math functions.
namespace eval tool {
    proc Run {design args} {return "run $design $args"}
    proc Guess {ensemble design name args} {return [list ::list guessed $name]}
    namespace ensemble create -command ::with -prefixes 0 -unknown ::tool::Guess -map {run Run quick {::tool::Run fixed}}
    namespace ensemble configure ::with -parameters design ;# Needs: ensemble parameters
    proc one {} {return 1}
    proc two {} {return 2}
    namespace ensemble create -subcommands one
}
namespace eval moved {namespace export *; namespace ensemble create; proc go {} {return went}}
rename moved relocated
proc ::tcl::dict::fetch {d key default} {if {[::dict exists $d $key]} {::dict get $d $key} else {return $default}}
namespace ensemble configure dict -map [dict merge [namespace ensemble configure dict -map] {fetch ::tcl::dict::fetch}]
proc shout {text} {return [string toupper $text]!}
namespace ensemble configure string -map [dict merge [namespace ensemble configure string -map] {shout ::shout}]
proc tcl::mathfunc::um {nm} {expr {$nm / 1000.0}}
rename tcl::mathfunc::round tcl::mathfunc::nearest
interp alias {} tcl::mathfunc::len {} string length
namespace eval local::tcl::mathfunc {proc abs {x} {return local}}
pause
proc moved::back {} {return returned}
puts [list [with alu run x] [with alu quick] [with alu ru]] ;# Needs: ensemble parameters
puts [list [tool o] [catch {tool two} message] $message]
puts [list [relocated go] [relocated back] [info commands moved] [namespace ensemble configure with]]
puts [list [dict fetch {a 1} b none] [string shout hi] [expr {um(1500) + nearest(1.6) + len("abc")}] [catch {expr {round(1)}}]]
puts [namespace eval local {expr {abs(-1)}}]
