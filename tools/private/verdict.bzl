"""A test of TLC's verdict on a model, for this repository's own specs."""

load("@bazel_skylib//lib:shell.bzl", "shell")
load(":library.bzl", "SPEC_ATTRS", "spec_arguments")
load(":script.bzl", "script")

_VERDICT = """\
status=0
output=$({tlacover} cover {arguments} -o "$TEST_TMPDIR/model.cover" 2>&1) || status=$?
echo "$output"
expected={expected}
if [[ $status != {status} || $output != *"$expected"* ]]; then
  echo "want exit status {status} and output with '$expected', got status $status" >&2
  exit 1
fi
"""

def _verdict_test(ctx):
    spec = spec_arguments(ctx, lambda file: file.short_path)

    # With several workers, timing decides which of two faults TLC meets first.
    workers = ["--workers=1"] if ctx.attr.fails_with else []
    body = _VERDICT.format(
        tlacover = shell.quote(ctx.executable._command.short_path),
        arguments = " ".join([shell.quote(argument) for argument in spec.arguments + workers]),
        expected = shell.quote(ctx.attr.fails_with),
        status = 1 if ctx.attr.fails_with else 0,
    )
    runfiles = ctx.runfiles(transitive_files = spec.files).merge(ctx.attr._command[DefaultInfo].default_runfiles)
    return script(ctx, "export RUNFILES_DIR=$TEST_SRCDIR\n" + body, runfiles)

verdict_test = rule(
    implementation = _verdict_test,
    attrs = SPEC_ATTRS | {
        "fails_with": attr.string(doc = "Text that the failure must contain. If empty, the model must pass."),
        "_command": attr.label(default = "//tools:tlacover", executable = True, cfg = "target"),
    },
    test = True,
)
