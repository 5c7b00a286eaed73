"""What the tlacover command needs in order to run TLC."""

load("@rules_java//java:defs.bzl", "JavaInfo", "java_common")

def toolchain_attrs(cfg):
    return {
        "_java": attr.label(default = "@bazel_tools//tools/jdk:current_java_runtime", cfg = cfg),
        "_plugin": attr.label(default = "//tlc-plugin:tlc_plugin", cfg = cfg),
        "_tlacover": attr.label(default = "//go/cmd/tlacover", cfg = cfg, executable = True),
        "_tlc": attr.label(default = "//tools:tlc", allow_single_file = [".jar"]),
    }

def find_toolchain(ctx):
    """Returns the parts of a rule's toolchain_attrs, and all their files."""
    java = ctx.attr._java[java_common.JavaRuntimeInfo]
    plugin = ctx.attr._plugin[JavaInfo].transitive_runtime_jars
    return struct(
        java = java,
        plugin = plugin.to_list(),
        tlc = ctx.file._tlc,
        files = depset([ctx.file._tlc], transitive = [java.files, plugin]),
    )
