"""The build actions: a spec to a cover, and a cover to bindings."""

load(":library.bzl", "SPEC_ATTRS", "spec_arguments")
load(":toolchain.bzl", "find_toolchain", "toolchain_attrs")

def _tla_cover(ctx):
    tools = find_toolchain(ctx)
    spec = spec_arguments(ctx, lambda file: file.path)
    cover = ctx.actions.declare_file(ctx.label.name)
    ctx.actions.run(
        mnemonic = "TlaCover",
        progress_message = "Model-checking and covering %{label}",
        executable = ctx.executable._tlacover,
        # Bazel keeps no output of a failed action, so the trace is only printed.
        arguments = ["cover", "--output=" + cover.path, "--counterexample=", "--quiet"] + spec.arguments + ctx.attr.flags,
        env = {
            "TLACOVER_JAVA": tools.java.java_executable_exec_path,
            "TLACOVER_PLUGIN": ":".join([jar.path for jar in tools.plugin]),
            "TLACOVER_TLC": tools.tlc.path,
        },
        inputs = spec.files,
        tools = tools.files,
        outputs = [cover],
        execution_requirements = {"block-network": "1"},
    )
    return [DefaultInfo(files = depset([cover]), runfiles = ctx.runfiles([cover]))]

tla_cover = rule(
    implementation = _tla_cover,
    attrs = SPEC_ATTRS | toolchain_attrs("exec") | {"flags": attr.string_list()},
)

def _tla_bindings(ctx):
    bindings = ctx.actions.declare_file(ctx.label.name + "/bindings.go")
    ctx.actions.run(
        mnemonic = "TlaBindings",
        progress_message = "Generating bindings for %{label}",
        executable = ctx.executable._tlacover,
        arguments = ["gen", ctx.file.cover.path, "--package=" + ctx.attr.package, "--output=" + bindings.dirname],
        inputs = [ctx.file.cover],
        outputs = [bindings],
    )
    return [DefaultInfo(files = depset([bindings]))]

tla_bindings = rule(
    implementation = _tla_bindings,
    attrs = {
        "cover": attr.label(allow_single_file = True, mandatory = True),
        "package": attr.string(mandatory = True),
        "_tlacover": attr.label(default = "//go/cmd/tlacover", cfg = "exec", executable = True),
    },
)
