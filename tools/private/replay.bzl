"""The test that runs a Go test binary on a cover."""

load("@bazel_skylib//lib:shell.bzl", "shell")
load(":script.bzl", "script")

# A Go test passes if it has no test function, if a filter matches none, or if it exits with 0 halfway.
_REPLAY = """\
scratch=${{TEST_TMPDIR:-$(mktemp -d)}}
export TLACOVER_COVER=$PWD/{cover} TLACOVER_RECEIPT=$scratch/tlacover-receipt
export TEST_PREMATURE_EXIT_FILE=${{TEST_PREMATURE_EXIT_FILE:-$scratch/tlacover-running}}
rm -f "$TLACOVER_RECEIPT" "$TEST_PREMATURE_EXIT_FILE"
./{binary} -test.paniconexit0 "$@"
if [[ -e $TEST_PREMATURE_EXIT_FILE ]]; then
  echo "tlacover: the test exited in the middle of a replay; a driver must return, not exit" >&2
  exit 1
fi
if [[ ! -e $TLACOVER_RECEIPT ]]; then
  echo "tlacover: nothing was replayed; a test must call the bindings' Run, and no filter may leave it out" >&2
  exit 1
fi
"""

def _replay_test(ctx):
    body = _REPLAY.format(
        cover = shell.quote(ctx.file.cover.short_path),
        binary = shell.quote(ctx.executable.binary.short_path),
    )
    runfiles = ctx.runfiles([ctx.file.cover]).merge(ctx.attr.binary[DefaultInfo].default_runfiles)
    return script(ctx, body, runfiles) + [ctx.attr.binary[RunEnvironmentInfo]]

replay_test = rule(
    implementation = _replay_test,
    attrs = {
        "binary": attr.label(executable = True, cfg = "target", mandatory = True),
        "cover": attr.label(allow_single_file = True, mandatory = True),
        "data": attr.label_list(doc = "For $(location) in args. The binary brings the files.", allow_files = True),
    },
    test = True,
)
