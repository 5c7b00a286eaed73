package tlacover.plugin;

import static tlacover.plugin.JsonSerializer.array;
import static tlacover.plugin.JsonSerializer.object;
import static tlacover.plugin.JsonSerializer.string;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tlc2.value.impl.ModelValue;
import tlc2.value.impl.Value;

/** Writes a counterexample as ITF, with the additions that docs/formats.md lists. */
final class ItfTrace {
  private static final int VERSION = 1;

  private ItfTrace() {}

  /** {@code loop} is negative for a finite trace. */
  static String write(String module, Model model, List<Step> steps, int loop) {
    Map<String, String> constants = new LinkedHashMap<>();
    model.driverConstants().forEach((constant, value) ->
        constants.put(constant.getName().toString(), JsonSerializer.valueOrText(value)));
    List<String> names = model.variables.names();
    List<String> states = new ArrayList<>();
    for (Step step : steps) {
      Map<String, String> state = new LinkedHashMap<>();
      state.put("#meta", stateMeta(states.size(), step));
      if (states.isEmpty()) {
        state.putAll(constants);
      }
      for (int i = 0; i < names.size(); i++) {
        state.put(names.get(i), JsonSerializer.value(model.variables.value(step.state, i)));
      }
      states.add("\n" + object(state));
    }
    Map<String, String> trace = new LinkedHashMap<>();
    trace.put("#meta", traceMeta(module, model));
    trace.put("params", strings(constants.keySet().stream()));
    trace.put("vars", strings(names.stream()));
    trace.put("states", array(states));
    if (loop >= 0) {
      trace.put("loop", Integer.toString(loop));
    }
    return object(trace) + "\n";
  }

  private static String traceMeta(String module, Model model) {
    Map<String, String> meta = new LinkedHashMap<>();
    meta.put("format", string("ITF"));
    meta.put("source", string(module + ".tla"));
    meta.put("tlacover", Integer.toString(VERSION));
    meta.put("counterexample", "true");
    meta.put("modelValues", strings(Arrays.stream(ModelValue.mvs).map(Value::toString).sorted()));
    meta.put("hidden", strings(model.view.hidden().stream()));
    return object(meta);
  }

  private static String stateMeta(int index, Step step) {
    Map<String, String> meta = new LinkedHashMap<>();
    meta.put("index", Integer.toString(index));
    if (step.action != null) {
      List<String> values =
          step.parameters.stream().map(JsonSerializer::valueOrText).collect(Collectors.toList());
      int arguments = step.action.countArguments();
      meta.put("action", string(step.action.name));
      meta.put("parameters", array(values.subList(0, arguments)));
      if (arguments < values.size()) {
        meta.put("picks", array(values.subList(arguments, values.size())));
      }
    }
    return object(meta);
  }

  private static String strings(Stream<String> texts) {
    return array(texts.map(JsonSerializer::string).collect(Collectors.toList()));
  }
}
