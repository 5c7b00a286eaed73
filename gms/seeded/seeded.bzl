"""Links an edited copy of the code for each seeded bug into one test."""

load("@rules_go//go:def.bzl", "GoInfo", "go_library", "go_test")

_MODULE = "github.com/tlacover/tlacover/"

def _bug_name(path):
    return path.rpartition("/")[2].removesuffix(".bug")

def _package_dir(name, copy, index):
    return "%s/%s/%d" % (name, copy, index)

def _import_path(package_dir):
    return _MODULE + "gms/seeded/" + package_dir

def _plant_impl(ctx):
    bugs = {_bug_name(bug.path): bug.path for bug in ctx.files.bugs}
    inputs, outputs, copies = list(ctx.files.bugs), {}, []
    for copy, indexes in ctx.attr.copies.items():
        packages = []
        for index in indexes:
            original = ctx.attr.packages[int(index)]
            srcs = original[GoInfo].srcs if GoInfo in original else original.files.to_list()
            package_dir = _package_dir(ctx.label.name, copy, int(index))
            inputs += srcs
            outputs[package_dir] = [
                ctx.actions.declare_file(package_dir + "/" + src.basename.replace("_test.go", ".go"))
                for src in srcs
            ]
            packages.append({
                "Dir": outputs[package_dir][0].dirname,
                "NewPath": _import_path(package_dir),
                "OldPath": _MODULE + original.label.package,
                "Sources": [src.path for src in srcs],
            })
        copies.append({"Bug": bugs.get(copy, ""), "Name": copy, "Packages": packages})

    tests = [ctx.actions.declare_file(ctx.label.name + "/seeded_test.go")] if ctx.attr.trials else []
    plan = ctx.actions.declare_file(ctx.label.name + ".json")
    ctx.actions.write(plan, json.encode({"Copies": copies, "Test": tests[0].path if tests else "", "Trials": ctx.attr.trials}))
    ctx.actions.run(
        mnemonic = "PlantBugs",
        executable = ctx.executable._plant,
        arguments = [plan.path],
        inputs = depset(inputs + [plan]),
        outputs = tests + [file for files in outputs.values() for file in files],
    )
    return [DefaultInfo(files = depset(tests)), OutputGroupInfo(**outputs)]

_plant = rule(
    implementation = _plant_impl,
    attrs = {
        "bugs": attr.label_list(allow_files = [".bug"]),
        "copies": attr.string_list_dict(doc = "For each copy, the indexes of its packages."),
        "packages": attr.label_list(),
        "trials": attr.string(),
        "_plant": attr.label(default = "//gms/seeded/plant", cfg = "exec", executable = True),
    },
)

def _planted_libraries(name, groups, deps, trials):
    """Returns the last library of each copy. With trials, the first copy has no bug."""
    copies = {"control": groups[0].packages} if trials else {}
    for group in groups:
        for bug in group.bugs:
            if _bug_name(bug) in copies:
                fail("two bugs are named", _bug_name(bug))
            copies[_bug_name(bug)] = group.packages
    packages = {package: None for group in groups for package in group.packages}.keys()
    _plant(
        name = name,
        bugs = [bug for group in groups for bug in group.bugs],
        copies = {copy: [str(packages.index(p)) for p in copied] for copy, copied in copies.items()},
        packages = packages,
        trials = trials,
        testonly = True,
    )
    last = []
    for copy, copied in copies.items():
        libraries = []
        for package in copied:
            library = _package_dir(name, copy, packages.index(package))
            native.filegroup(name = library + ".srcs", srcs = [name], output_group = library, testonly = True)
            go_library(name = library, srcs = [library + ".srcs"], importpath = _import_path(library), deps = deps + libraries, testonly = True)
            libraries.append(library)
        last.append(libraries[-1])
    return last

def bug_group(bugs, packages):
    """Says what to copy for some bugs.

    Args:
      bugs: The .bug files.
      packages: The package that they edit, then those through which the test
        reaches it, each after its imports. Each is a go_library or its files.

    Returns:
      A group for seeded_bugs_test or seeded_bugs_build.
    """
    return struct(bugs = bugs, packages = packages)

def seeded_bugs_test(name, groups, trials, deps, **kwargs):
    """Demands that a test catches each bug.

    Args:
      name: The test.
      groups: Results of bug_group.
      trials: A Go expression for a copy's trials, with {} for its last package.
      deps: All that the copied packages import.
      **kwargs: The usual attributes of a test.
    """
    planted = name + ".planted"
    go_test(name = name, srcs = [planted], deps = ["//gms/seeded/internal/seeded"] + _planted_libraries(planted, groups, deps, trials), **kwargs)

def seeded_bugs_build(name, groups, deps):
    """Builds each bug, which shows only that it applies and compiles.

    Args:
      name: The target.
      groups: Results of bug_group.
      deps: All that the copied packages import.
    """
    native.filegroup(name = name, srcs = _planted_libraries(name + ".planted", groups, deps, ""), testonly = True)
