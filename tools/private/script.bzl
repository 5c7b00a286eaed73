"""Makes a rule's executable from a piece of Bash."""

def script(ctx, body, runfiles):
    executable = ctx.actions.declare_file(ctx.label.name + ".sh")
    ctx.actions.write(executable, "#!/usr/bin/env bash\nset -euo pipefail\n" + body, is_executable = True)
    return [DefaultInfo(executable = executable, runfiles = runfiles)]
