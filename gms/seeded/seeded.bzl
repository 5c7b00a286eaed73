"""Links a copy of the replica for each seeded bug into one test."""

load("@rules_go//go:def.bzl", "go_library", "go_test")

_PREFIX = "github.com/tlacover/tlacover/gms/seeded/"
_MODEL = "//gms:vr_model_test.model"

def _copies(bugs):
    return ["control"] + [bug.rpartition("/")[2].removesuffix(".bug") for bug in bugs]

def _plant_impl(ctx):
    test = ctx.actions.declare_file(ctx.label.name + "/seeded_test.go")
    packages = {}
    for copy in _copies([bug.path for bug in ctx.files.bugs]):
        for package, srcs in [(copy + "/vr", ctx.files.replica), (copy + "/driver", ctx.files.driver)]:
            packages[package] = [
                ctx.actions.declare_file("/".join([ctx.label.name, package, src.basename.replace("_test.go", ".go")]))
                for src in srcs
            ]
    inputs = ctx.files.bugs + ctx.files.replica + ctx.files.driver
    ctx.actions.run(
        mnemonic = "PlantBugs",
        executable = ctx.executable._plant,
        arguments = [test.dirname] + [file.path for file in inputs],
        inputs = inputs,
        outputs = [test] + [file for files in packages.values() for file in files],
    )
    return [DefaultInfo(files = depset([test])), OutputGroupInfo(**packages)]

_plant = rule(
    implementation = _plant_impl,
    attrs = {
        "bugs": attr.label_list(allow_files = [".bug"]),
        "driver": attr.label(),
        "replica": attr.label(),
        "_plant": attr.label(default = "//gms/seeded/plant", cfg = "exec", executable = True),
    },
)

def _planted_library(planted, package, deps):
    native.filegroup(name = package + ".srcs", srcs = [planted], output_group = package, testonly = True)
    go_library(name = package, srcs = [package + ".srcs"], importpath = _PREFIX + package, deps = deps, testonly = True)

def seeded_bugs_test(name, bugs, **kwargs):
    """Replays the cover of //gms:vr_model_test against each bug.

    Args:
      name: The test.
      bugs: The .bug files.
      **kwargs: The usual attributes of a test.
    """
    planted = name + ".planted"
    _plant(name = planted, bugs = bugs, driver = "//gms:driver_srcs", replica = "//gms/vr:srcs", testonly = True)
    for copy in _copies(bugs):
        _planted_library(planted, copy + "/vr", [])
        _planted_library(planted, copy + "/driver", [copy + "/vr", _MODEL, "//go/tla"])
    go_test(
        name = name,
        srcs = [planted],
        data = ["//gms:vr_model_test.cover"],
        env = {"TLACOVER_COVER": "../vr_model_test.cover"},
        deps = [":seeded"] + [copy + "/driver" for copy in _copies(bugs)],
        **kwargs
    )
