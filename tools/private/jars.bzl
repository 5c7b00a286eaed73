"""Fetches what tlc-plugin pins, with Maven as the user has set it up."""

def _fetch(ctx, artifact, sha256, name):
    mvn = ctx.which("mvn")
    if not mvn:
        fail("tlacover fetches %s with Maven; install it and put mvn on the PATH" % artifact)
    result = ctx.execute([mvn, "-q", "-B", "dependency:copy", "-Dartifact=" + artifact, "-DoutputDirectory=fetched"])
    if result.return_code:
        fail("cannot fetch %s; check Maven's settings and the network:\n%s%s" % (artifact, result.stdout, result.stderr))

    # Only a download checks a checksum.
    fetched = ctx.path("fetched").readdir()[0]
    url = "file://" + str(fetched).replace("%", "%25").replace(" ", "%20")
    ctx.download(url, name, sha256 = sha256, executable = name.endswith(".exe"))
    ctx.delete("fetched")

def _maven_jar(ctx):
    _fetch(ctx, ctx.attr.artifact, ctx.attr.sha256, "file.jar")
    ctx.file("BUILD.bazel", 'exports_files(["file.jar"])\n')

maven_jar = repository_rule(
    implementation = _maven_jar,
    attrs = {
        "artifact": attr.string(mandatory = True),
        "sha256": attr.string(mandatory = True),
    },
)

# This runs on the host, so a remote machine of another kind needs no protoc.
def _stream_java(ctx):
    pins = json.decode(ctx.read(Label("//tlc-plugin:protoc.json")))
    ctx.file("stream.proto", ctx.read(Label("//tlc-plugin:stream.proto")), legacy_utf8 = False)
    system = ctx.os.name.replace("mac os x", "darwin").split(" ")[0]
    platform = system + "/" + {"aarch64": "arm64", "x86_64": "amd64"}.get(ctx.os.arch, ctx.os.arch)
    pin = pins.get(platform) or pins.get(system)
    if not pin:
        fail("tlacover needs protoc, and Maven has none for " + platform)
    _fetch(ctx, pin["artifact"], pin["sha256"], "protoc.exe")
    result = ctx.execute([ctx.path("protoc.exe"), "--java_out=lite:.", "stream.proto"])
    if result.return_code:
        fail("protoc failed:\n" + result.stderr)
    ctx.delete("protoc.exe")
    ctx.file("BUILD.bazel", 'exports_files(["tlacover/proto/Stream.java"])\n')

stream_java = repository_rule(implementation = _stream_java)

def _jars(ctx):
    for name, pin in json.decode(ctx.read(Label("//tlc-plugin:jars.json"))).items():
        maven_jar(name = "jar_" + name, **pin)
    stream_java(name = "stream_java")

jars = module_extension(implementation = _jars)
