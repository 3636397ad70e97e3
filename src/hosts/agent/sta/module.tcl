# What OpenSTA, and OpenROAD which contains it, needs beyond its profile.

::tclrun::Module sta {
    uses {failure stack checkpoint safepoint driver main host}
    stable {DescribeSta FindSta SetUpSta StaQuietly}
}
