# Dependencies are in MODULE.bazel. This file only marks the root of the
# repository for tools that look for a WORKSPACE, such as older editor plugins.
