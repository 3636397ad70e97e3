# Procs that the script has added to core ensembles.
namespace eval e {namespace export *; namespace ensemble create -parameters p -map {x {::e::y 1}}; proc y {a p} {pause; puts "$a $p [info level 0]"}} ;# Needs: ensemble parameters
e P x ;# Needs: ensemble parameters
namespace ensemble configure string -map [dict merge [namespace ensemble configure string -map] {foo ::foo}]
proc foo {} {pause; return foo}
puts [string foo]
proc ::tcl::dict::getdef {d} {pause; return gd}
namespace ensemble configure dict -map [dict merge [namespace ensemble configure dict -map] {getdef ::tcl::dict::getdef}]
proc p {} {puts "[incr ::n] [dict getdef a]"}
p
