# A channel keeps its profile for text that its encoding cannot hold.
# Needs: encoding profiles
foreach profile {strict replace tcl8} {
    set files($profile) [open $profile.txt w]
    fconfigure $files($profile) -encoding ascii -profile $profile
}
fconfigure stdout -profile replace
pause
foreach profile {strict replace tcl8} {
    puts [list [catch {puts $files($profile) \u20ac}] [fconfigure $files($profile) -profile]]
    close $files($profile)
}
puts [fconfigure stdout -profile]
