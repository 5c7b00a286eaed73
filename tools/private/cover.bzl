"""The build actions: a spec to a cover, a counterexample or a prepared spec, and one of those to bindings."""

load(":library.bzl", "SPEC_ATTRS", "spec_arguments")
load(":toolchain.bzl", "find_toolchain", "toolchain_attrs")

_MODEL_ATTRS = SPEC_ATTRS | toolchain_attrs("exec") | {"flags": attr.string_list()}

def _whole_machine(_os, _input_count):
    """TLC takes every core, and up to half the memory. Bazel runs an action alone if it asks for more than there is."""
    return {"cpu": 1024, "memory": 4096}

def _run_tlc(ctx, output, command, resource_set = _whole_machine, **description):
    tools = find_toolchain(ctx)
    spec = spec_arguments(ctx, lambda file: file.path)
    ctx.actions.run(
        executable = ctx.executable._tlacover,
        arguments = command + ["--output=" + output.path, "--quiet", "--record=false", "--hermetic"] + spec.arguments + ctx.attr.flags,
        env = {
            "TLACOVER_JAVA": tools.java.java_executable_exec_path,
            "TLACOVER_PLUGIN": ":".join([jar.path for jar in tools.plugin]),
            "TLACOVER_TLC": tools.tlc.path,
        },
        inputs = spec.files,
        tools = tools.files,
        outputs = [output],
        execution_requirements = {"block-network": "1"},
        resource_set = resource_set,
        **description
    )
    return [DefaultInfo(files = depset([output]), runfiles = ctx.runfiles([output]))]

def _tla_cover(ctx):
    return _run_tlc(
        ctx,
        ctx.actions.declare_file(ctx.label.name),
        # Bazel keeps no output of a failed action, so the trace is only printed.
        ["cover", "--counterexample="],
        mnemonic = "TlaCover",
        progress_message = "Model-checking and covering %{label}",
    )

tla_cover = rule(implementation = _tla_cover, attrs = _MODEL_ATTRS)

def _tla_trace(ctx):
    return _run_tlc(
        ctx,
        ctx.outputs.out,
        ["counterexample"],
        mnemonic = "TlaCounterexample",
        progress_message = "Looking for a counterexample for %{label}",
    )

tla_trace = rule(implementation = _tla_trace, attrs = _MODEL_ATTRS | {"out": attr.output(mandatory = True)})

def _tla_prepared(ctx):
    return _run_tlc(
        ctx,
        ctx.actions.declare_file(ctx.label.name),
        ["prepare"],
        resource_set = None,
        mnemonic = "TlaPrepare",
        progress_message = "Parsing %{label}",
    )

tla_prepared = rule(implementation = _tla_prepared, attrs = _MODEL_ATTRS)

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
