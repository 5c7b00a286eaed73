"""Tests Go code against every transition of a TLA+ spec. docs/bazel.md is the reference."""

load("@bazel_skylib//lib:paths.bzl", "paths")
load("@rules_go//go:def.bzl", "go_library", "go_source", "go_test")
load("//tools/private:checked_in.bzl", "fresh_bindings_test", "update_bindings")
load("//tools/private:cover.bzl", "tla_bindings", "tla_cover", "tla_prepared", "tla_trace")
load("//tools/private:library.bzl", _tla_library = "tla_library")
load("//tools/private:replay.bzl", "replay_test", "validate_test")

tla_library = _tla_library

_RUNTIME = [Label("//go/runner"), Label("//go/tla")]

# These go to every target, these to the test, and these to both the test and go_test. The rest go to go_test.
_COMMON_ATTRS = ["compatible_with", "exec_compatible_with", "restricted_to", "target_compatible_with", "visibility"]
_TEST_ATTRS = ["args", "deprecation", "flaky", "local", "shard_count", "size", "timeout"]
_EXPANSION_ATTRS = ["data", "toolchains"]

def _take(attrs, names):
    return {name: attrs.pop(name) for name in names if name in attrs}

def _build_properties(exec_properties):
    """Leaves out what is for one group of actions, such as "test.pool". A macro cannot look into a select."""
    if type(exec_properties) != "dict":
        return None
    return {key: value for key, value in exec_properties.items() if "." not in key}

def _flags(options):
    return ["--%s=%s" % option for option in options.items() if option[1] != None]

def _repeated_flags(lists):
    return ["--%s=%s" % (flag, value) for flag, values in lists.items() for value in values]

def _model_flags(actions, type_invariant, max_states, tlc_timeout, heap, java_options, engine, result, observe):
    options = {"engine": engine, "heap": heap, "max-states": max_states, "result": result, "timeout": tlc_timeout, "type-invariant": type_invariant}
    lists = {"action": actions, "java-option": java_options, "observe": observe}
    return _flags(options) + _repeated_flags(lists)

def _test_flags(internal, environment, reach, require_all_branches):
    """Returns the flags that say what a test is to do with the model's steps."""
    lists = {"environment": environment, "internal": internal, "reach": reach}
    return _flags({"require-all-branches": require_all_branches or None}) + _repeated_flags(lists)

def _preparing_engine(engine):
    if engine not in [None, "audit", "native"]:
        fail('without a cover, engine must be "audit" (the default) or "native"')
    return "native" if engine == "native" else None

def tla_counterexample(
        name,
        spec,
        config,
        actions = [],
        type_invariant = None,
        max_states = None,
        tlc_timeout = None,
        heap = None,
        java_options = [],
        engine = None,
        result = None,
        observe = [],
        **kwargs):
    """Writes TLC's trace of a violation or deadlock. The build fails if the model passes.

    Args:
      name: The target. Its file is NAME.itf.json.
      spec: A tla_library, or one .tla file.
      config: TLC's .cfg file.
      actions: The operators that are actions, in place of the default rule.
      type_invariant: The definition that gives the variables' types, if not TypeOK.
      max_states: The build fails if TLC finds more states first.
      tlc_timeout: The build fails if the search takes longer, such as "30m".
      heap: The most memory for TLC, such as "8g".
      java_options: Options for TLC's JVM, such as "-Dname=value".
      engine: What checks the model: "both" (the default), "tlc", "native" or "audit".
      result: The variable whose next value is what a step returns, and no part of the state.
      observe: The definitions that are compared like variables.
      **kwargs: The usual attributes of a rule.
    """
    tla_trace(
        name = name,
        spec = spec,
        config = config,
        out = name + ".itf.json",
        flags = _model_flags(actions, type_invariant, max_states, tlc_timeout, heap, java_options, engine, result, observe),
        **kwargs
    )

def tla_model_test(
        name,
        spec,
        config = None,
        srcs = None,
        deps = [],
        importpath = "tlacover/model",
        bindings_dir = None,
        actions = [],
        type_invariant = None,
        max_states = None,
        tlc_timeout = None,
        heap = None,
        reset_cost = None,
        max_path_length = None,
        tags = [],
        java_options = [],
        require_all_actions = False,
        engine = None,
        result = None,
        observe = [],
        edge_pairs = False,
        large_config = None,
        strict = False,
        allow = [],
        internal = [],
        environment = [],
        reach = [],
        require_all_branches = False,
        **kwargs):
    """Model-checks a spec, covers its transitions, and replays them in a Go test.

    Args:
      name: The test. Its cover is NAME.cover, and its bindings are the go_library NAME.model.
        If TLC rejects the model, NAME.counterexample writes the trace to a file.
      spec: A tla_library, or one .tla file.
      config: TLC's .cfg file. Without it there is no cover, and the bindings come from large_config.
      srcs: The test's Go files, which call the bindings' Run.
      deps: The test's Go libraries.
      importpath: The bindings' import path. Its last part names their package.
      bindings_dir: A folder in this package for a copy of the bindings. NAME.update
        writes the copy, and NAME.fresh_test fails if it is stale.
      actions: The operators that are actions, in place of the default rule.
      type_invariant: The definition that gives the variables' types, if not TypeOK.
      max_states: The build fails if the model has more states.
      tlc_timeout: The build fails if the cover takes longer, such as "30m".
      heap: The most memory for TLC, such as "8g".
      reset_cost: Minimises steps + reset_cost x paths, in place of paths first.
      max_path_length: No path has more steps.
      tags: The test's tags.
      java_options: Options for TLC's JVM, such as "-Dname=value".
      require_all_actions: The build fails if an action never fires.
      engine: What checks the model: "both" (the default), "tlc", "native" or "audit".
        Only "native" bears on large_config, where it skips TLC's audit.
      result: The variable whose next value is what a step returns, and no part of the state.
      observe: The definitions that are compared like variables.
      edge_pairs: The paths take every pair of consecutive edges.
      large_config: A .cfg file of any size, for the bindings' Explore and Validate. It becomes NAME.prepared.
      strict: Gives runner.Strict() to every replay, exploration and validation. One must pass for each config.
      allow: The names of the limits that a strict test accepts, as with runner.Allow.
      internal: The actions, or definitions with primes, whose steps the code takes by itself.
      environment: Those whose steps the code takes no part in.
      reach: The definitions of states or steps that the test must come to.
      require_all_branches: A branch of Next that is never taken is a failure.
      **kwargs: The usual attributes of a test and of go_test.
    """
    if srcs == None or not (config or large_config):
        fail("tla_model_test needs srcs, and a config or a large_config")
    common = _take(kwargs, _COMMON_ATTRS)
    expansion = _take(kwargs, _EXPANSION_ATTRS)
    exec_properties = kwargs.pop("exec_properties", None)
    kwargs.pop("testonly", None)

    # The parts are built only for what needs them, so a manual test costs //... nothing.
    part = dict(common, exec_properties = _build_properties(exec_properties), tags = ["manual"], testonly = True)
    model = dict(part, spec = spec, config = config)
    flags = _model_flags(actions, type_invariant, max_states, tlc_timeout, heap, java_options, engine, result, observe)
    test_flags = _test_flags(internal, environment, reach, require_all_branches)
    cover = name + ".cover" if config else None
    prepared = name + ".prepared" if large_config else None
    if cover:
        tla_cover(
            name = cover,
            flags = flags + test_flags + _flags({
                "edge-pairs": edge_pairs or None,
                "max-path-length": max_path_length,
                "require-all-actions": require_all_actions or None,
                "reset-cost": reset_cost,
            }),
            **model
        )
        tla_trace(name = name + ".counterexample", out = name + ".counterexample.itf.json", flags = flags, **model)
    elif edge_pairs or require_all_actions or max_path_length != None or reset_cost != None or max_states != None:
        fail("without a config there is no cover, so drop the attributes for one")
    if prepared:
        preparing_engine = _preparing_engine(engine if not cover or engine == "native" else None)
        parsing = _model_flags(actions, type_invariant, None, tlc_timeout, heap, java_options, preparing_engine, result, observe)
        tla_prepared(name = prepared, spec = spec, config = large_config, flags = parsing + test_flags, **part)
    tla_bindings(name = name + ".bindings", cover = cover or prepared, package = paths.basename(importpath), **part)
    go_library(
        name = name + ".model",
        srcs = [name + ".bindings"],
        importpath = importpath,
        deps = _RUNTIME + [Label("//go/runner/bind")],
        **part
    )
    replay_test(
        name = name,
        binary = name + ".binary",
        cover = cover,
        prepared = prepared,
        strict = strict,
        allow = allow,
        exec_properties = exec_properties,
        tags = tags,
        **(common | expansion | _take(kwargs, _TEST_ATTRS))
    )

    # Bazel refuses a label that deps has twice, but not one that also comes through embed.
    go_source(name = name + ".imports", deps = _RUNTIME + [name + ".model"], **part)
    go_test(
        name = name + ".binary",
        srcs = srcs,
        deps = deps,
        embed = [name + ".imports"] + (kwargs.pop("embed", None) or []),
        **(part | expansion | kwargs)
    )
    if bindings_dir:
        copy = paths.join(bindings_dir, "bindings.go")
        update_bindings(
            name = name + ".update",
            bindings = name + ".bindings",
            path = paths.join(native.package_name(), copy),
            **part
        )
        fresh_bindings_test(
            name = name + ".fresh_test",
            bindings = name + ".bindings",
            copy = native.glob([copy], allow_empty = True),
            update = "//%s:%s.update" % (native.package_name(), name),
            size = "small",
            exec_properties = exec_properties,
            tags = tags,
            **common
        )

def tla_trace_test(
        name,
        spec,
        config,
        traces,
        merge = None,
        max_states = None,
        actions = [],
        type_invariant = None,
        java_options = [],
        result = None,
        observe = [],
        engine = None,
        strict = False,
        allow = [],
        internal = [],
        environment = [],
        reach = [],
        require_all_branches = False,
        **kwargs):
    """Checks that behaviours of a spec explain recorded runs. The test needs no Java.

    Args:
      name: The test.
      spec: A tla_library, or one .tla file.
      config: TLC's .cfg file, of any size.
      traces: Files of events, in ITF or in TLC's JSON.
      merge: Whether the files are the processes of one run. By default they are if they have times.
      max_states: The test fails without a verdict if the search holds more states.
      actions: The operators that are actions, in place of the default rule.
      type_invariant: The definition that gives the variables' types, if not TypeOK.
      java_options: Options for the parser's JVM.
      result: The variable whose next value is what a step returns.
      observe: The definitions that a trace may give like variables.
      engine: "audit" (the default) has TLC check a sample of the evaluator's steps, and "native" does not.
      strict: The test fails on a limit that was not asked for, such as a line that may be any step.
      allow: The names of the limits that a strict test accepts.
      internal: The actions, or definitions with primes, whose steps the code takes by itself.
      environment: Those whose steps the code takes no part in.
      reach: The definitions of states or steps that the test must come to.
      require_all_branches: A branch of Next that is never taken is a failure.
      **kwargs: The usual attributes of a test.
    """
    tla_prepared(
        name = name + ".prepared",
        spec = spec,
        config = config,
        flags = _model_flags(actions, type_invariant, None, None, None, java_options, _preparing_engine(engine), result, observe) +
                _test_flags(internal, environment, reach, require_all_branches),
        exec_properties = _build_properties(kwargs.get("exec_properties")),
        tags = ["manual"],
        testonly = True,
        **_take(dict(kwargs), _COMMON_ATTRS)
    )
    flags = _flags({"max-states": max_states, "strict": strict or None}) + {None: [], False: ["--each"], True: ["--merge"]}[merge]
    flags += ["--allow=" + limit for limit in allow]
    validate_test(name = name, prepared = name + ".prepared", traces = traces, flags = flags, **kwargs)
