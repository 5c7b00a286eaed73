"""The tlacover command as a Bazel target that needs nothing else."""

load("@bazel_skylib//lib:shell.bzl", "shell")
load(":script.bzl", "script")
load(":toolchain.bzl", "find_toolchain", "toolchain_attrs")

_COMMAND = """\
root=${{RUNFILES_DIR:-$0.runfiles}}/{workspace}
root=$(cd "$root" && pwd)
export TLACOVER_JAVA={java} TLACOVER_PLUGIN={plugin} TLACOVER_TLC={tlc}
cd "${{BUILD_WORKING_DIRECTORY:-.}}"
exec {tlacover} "$@"
"""

def _runfile(path):
    return shell.quote(path) if path.startswith("/") else '"$root"/' + shell.quote(path)

def _tlacover_command(ctx):
    tools = find_toolchain(ctx)
    return script(
        ctx,
        _COMMAND.format(
            workspace = ctx.workspace_name,
            java = _runfile(tools.java.java_executable_runfiles_path),
            plugin = ":".join([_runfile(jar.short_path) for jar in tools.plugin]),
            tlc = _runfile(tools.tlc.short_path),
            tlacover = _runfile(ctx.executable._tlacover.short_path),
        ),
        ctx.runfiles([ctx.executable._tlacover], transitive_files = tools.files),
    )

tlacover_command = rule(
    implementation = _tlacover_command,
    attrs = toolchain_attrs("target"),
    executable = True,
)
