"""Sets of TLA+ modules."""

TlaInfo = provider(
    doc = "A set of TLA+ modules.",
    fields = {
        "data": "A depset of the files that the modules read.",
        "files": "A depset of the modules and jars, with those of all dependencies.",
        "root": "The module that is checked, or None.",
    },
)

def _root(ctx):
    if ctx.file.main:
        return ctx.file.main
    modules = [src for src in ctx.files.srcs if src.extension == "tla"]
    return modules[0] if len(modules) == 1 else None

def _tla_library(ctx):
    jars = [file for dep in ctx.attr.deps if TlaInfo not in dep for file in dep.files.to_list()]
    for jar in jars:
        if jar.extension != "jar":
            fail("%s is neither a tla_library nor a jar; list modules in srcs" % jar.short_path, attr = "deps")
    files = depset(
        ctx.files.srcs + ctx.files.main + jars,
        transitive = [dep[TlaInfo].files for dep in ctx.attr.deps if TlaInfo in dep],
        order = "preorder",
    )
    data = depset(ctx.files.data, transitive = [dep[TlaInfo].data for dep in ctx.attr.deps if TlaInfo in dep])
    return [DefaultInfo(files = files), TlaInfo(data = data, files = files, root = _root(ctx))]

tla_library = rule(
    implementation = _tla_library,
    doc = "TLA+ modules, which may use those of other packages.",
    attrs = {
        "data": attr.label_list(doc = "Files that the spec reads, by their paths from its folder.", allow_files = True),
        "deps": attr.label_list(
            doc = "Other tla_library targets, or jars of modules.",
            allow_files = True,
        ),
        "main": attr.label(
            doc = "The module to check, if there are several.",
            allow_single_file = [".tla"],
        ),
        "srcs": attr.label_list(doc = "The modules.", allow_files = [".tla"]),
    },
)

SPEC_ATTRS = {
    "config": attr.label(allow_single_file = [".cfg"], mandatory = True),
    "spec": attr.label(allow_files = True, mandatory = True),
}

def spec_arguments(ctx, path_of):
    """Returns what names a rule's SPEC_ATTRS on the command line.

    Args:
      ctx: The rule's context.
      path_of: Gives the path by which the command finds a file.

    Returns:
      A struct of the arguments and a depset of their files.
    """
    spec = ctx.attr.spec
    if TlaInfo not in spec and [file.extension for file in ctx.files.spec] != ["tla"]:
        fail("%s is neither a tla_library nor one .tla file" % spec.label, attr = "spec")
    info = spec[TlaInfo] if TlaInfo in spec else TlaInfo(data = depset(), files = spec.files, root = ctx.files.spec[0])
    if not info.root:
        fail("%s has no module, or several; name the one to check with its main attribute" % spec.label)
    libraries = {
        path_of(file) if file.extension == "jar" else path_of(file).rpartition("/")[0] or ".": None
        for file in info.files.to_list()
    }
    flags = ["--lib=" + path for path in libraries] + ["--data=" + path_of(file) for file in info.data.to_list()]
    return struct(
        arguments = [path_of(info.root), "--config=" + path_of(ctx.file.config)] + flags,
        files = depset([ctx.file.config], transitive = [info.files, info.data]),
    )
