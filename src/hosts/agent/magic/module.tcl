# What magic needs beyond its profile.

::tclrun::Module magic {
    uses {checkpoint host}
    stable {ProvideMagicCell ReplayMagicSave SetUpMagic}
}
