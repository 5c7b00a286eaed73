"""The tests that run a Go test binary on a cover or a prepared spec, and the command on traces."""

load("@bazel_skylib//lib:shell.bzl", "shell")
load(":script.bzl", "script")

# A Go test passes if it has no test function, if a filter matches none, or if it exits with 0 halfway.
_REPLAY = """\
scratch=${{TEST_TMPDIR:-$(mktemp -d)}}
export {variables} TLACOVER_STRICT={strict} TLACOVER_ALLOW={allow} TLACOVER_RECEIPT=$scratch/tlacover-receipt
export TEST_PREMATURE_EXIT_FILE=${{TEST_PREMATURE_EXIT_FILE:-$scratch/tlacover-running}}
rm -f "$TLACOVER_RECEIPT"* "$TEST_PREMATURE_EXIT_FILE"
./{binary} -test.paniconexit0 "$@"
if [[ -e $TEST_PREMATURE_EXIT_FILE ]]; then
  echo "tlacover: the test exited in the middle of a replay; a driver must return, not exit" >&2
  exit 1
fi
"""

_RECEIPT = """\
if [[ ! -e $TLACOVER_RECEIPT{suffix} && ! ( -n ${{TESTBRIDGE_TEST_ONLY:-}} && -e $TLACOVER_RECEIPT{other} ) ]]; then
  echo "tlacover: {complaint}, and no filter may leave it out. If the test is strict, one such call must pass." >&2
  exit 1
fi
"""

def _replay_test(ctx):
    files = {"TLACOVER_COVER": ctx.file.cover, "TLACOVER_PREPARED": ctx.file.prepared}
    body = _REPLAY.format(
        variables = " ".join(["%s=$PWD/%s" % (name, shell.quote(file.short_path)) for name, file in files.items() if file]),
        strict = "1" if ctx.attr.strict else "",
        allow = shell.quote("\n".join(ctx.attr.allow)),
        binary = shell.quote(ctx.executable.binary.short_path),
    )

    # With both, a filter may pick either.
    if ctx.file.cover:
        other = "-prepared" if ctx.file.prepared else ""
        body += _RECEIPT.format(suffix = "", other = other, complaint = "nothing was replayed; a test must call the bindings' Run")
    if ctx.file.prepared:
        other = "" if ctx.file.cover else "-prepared"
        body += _RECEIPT.format(suffix = "-prepared", other = other, complaint = "large_config was not used; a test must call the bindings' Explore or Validate")
    runfiles = ctx.runfiles([file for file in files.values() if file]).merge(ctx.attr.binary[DefaultInfo].default_runfiles)
    return script(ctx, body, runfiles) + [ctx.attr.binary[RunEnvironmentInfo]]

replay_test = rule(
    implementation = _replay_test,
    attrs = {
        "allow": attr.string_list(),
        "binary": attr.label(executable = True, cfg = "target", mandatory = True),
        "cover": attr.label(allow_single_file = True),
        "data": attr.label_list(doc = "For $(location) in args. The binary brings the files.", allow_files = True),
        "prepared": attr.label(allow_single_file = True),
        "strict": attr.bool(),
    },
    test = True,
)

def _validate_test(ctx):
    files = [ctx.file.prepared] + ctx.files.traces
    body = 'exec ./%s validate %s "$@" -- %s\n' % (
        shell.quote(ctx.executable._tlacover.short_path),
        " ".join([shell.quote(flag) for flag in ctx.attr.flags]),
        " ".join([shell.quote(file.short_path) for file in files]),
    )
    return script(ctx, body, ctx.runfiles(files + [ctx.executable._tlacover]))

validate_test = rule(
    implementation = _validate_test,
    attrs = {
        "flags": attr.string_list(),
        "prepared": attr.label(allow_single_file = True, mandatory = True),
        "traces": attr.label_list(allow_files = True, allow_empty = False),
        "_tlacover": attr.label(default = "//go/cmd/tlacover", cfg = "target", executable = True),
    },
    test = True,
)
