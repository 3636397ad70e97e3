# Changes a checkpoint that is already in the store.

# A password is often read, and saved, before it reaches a transient variable. This writes such a checkpoint's sections
# again without the copies. Returns a dict of `sections` and `lost`, as `Write` does.
proc ::tclrun::checkpoint::ConcealStored {paths folder} {
    variable written {}
    TakeLosses
    set parts [copies::Concealed [variables::WithSectionsRead [ReadParts $paths]]]
    dict create sections [WriteParts $parts [FromSystem $folder]] lost [TakeLosses]
}
