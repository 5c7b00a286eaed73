"""Fetches the jars that tlc-plugin/jars.json pins, with Maven as the user has set it up."""

def _maven_jar(ctx):
    mvn = ctx.which("mvn")
    if not mvn:
        fail("tlacover fetches %s with Maven; install it and put mvn on the PATH" % ctx.attr.artifact)
    result = ctx.execute([mvn, "-q", "-B", "dependency:copy", "-Dartifact=" + ctx.attr.artifact, "-DoutputDirectory=fetched"])
    if result.return_code:
        fail("cannot fetch %s; check Maven's settings and the network:\n%s%s" % (ctx.attr.artifact, result.stdout, result.stderr))

    # Only a download checks a checksum.
    fetched = ctx.path("fetched").readdir()[0]
    url = "file://" + str(fetched).replace("%", "%25").replace(" ", "%20")
    ctx.download(url, "file.jar", sha256 = ctx.attr.sha256)
    ctx.delete("fetched")
    ctx.file("BUILD.bazel", 'exports_files(["file.jar"])\n')

maven_jar = repository_rule(
    implementation = _maven_jar,
    attrs = {
        "artifact": attr.string(mandatory = True),
        "sha256": attr.string(mandatory = True),
    },
)

def _jars(ctx):
    for name, pin in json.decode(ctx.read(Label("//tlc-plugin:jars.json"))).items():
        maven_jar(name = "jar_" + name, **pin)

jars = module_extension(implementation = _jars)
