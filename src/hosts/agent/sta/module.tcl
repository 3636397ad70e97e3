# What OpenSTA, and OpenROAD which contains it, needs beyond its profile.

::tclrun::Module sta {
    uses {code failure stack safepoint driver main host}
    stable {DescribeSta FindSta SetUpSta StaQuietly}
}
