package tlacover.plugin;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tla2sany.semantic.LevelConstants;
import tla2sany.semantic.OpDefNode;
import tlacover.reach.Overrides;
import tlc2.tool.TLCState;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.Value;

/** The state functions whose values follow the variables in every state that is sent. */
final class Observed {
  final Map<String, OpDefNode> definitions = new LinkedHashMap<>();
  private final ObservedTool tool;

  Observed(ObservedTool tool, Overrides overrides, List<String> names) throws Refusal {
    this.tool = tool;
    for (String name : names) {
      OpDefNode definition = overrides.definitionOf(name);
      if (definition == null || definition.getBody() == null || definition.getArity() > 0
          || definition.getLevel() > LevelConstants.VariableLevel) {
        throw new Refusal("--observe " + name + " names no state function of "
            + tool.getSpecProcessor().getRootModule().getName() + ". Define one without parameters or"
            + " primes, such as Size == Len(queue), and give its name. A variable is compared anyway.");
      }
      definitions.put(name, definition);
    }
  }

  void write(TLCState state, ValueEncoder encoder, Varints out) throws Refusal {
    for (Map.Entry<String, OpDefNode> entry : definitions.entrySet()) {
      try {
        encoder.write(value(entry.getValue(), state), out);
      } catch (RuntimeException e) {
        throw new Refusal("the observed definition " + entry.getKey() + " has no finite value in this state:\n"
            + state + e.getMessage() + "\nGive it one in every state, with IF or CASE.");
      }
    }
  }

  /** A counterexample is worth showing even if its last state leaves a definition without a value. */
  List<Value> valuesOrUndefined(TLCState state) {
    List<Value> values = new ArrayList<>();
    for (OpDefNode definition : definitions.values()) {
      try {
        values.add(value(definition, state));
      } catch (RuntimeException e) {
        values.add(new StringValue("<undefined>"));
      }
    }
    return values;
  }

  private Value value(OpDefNode definition, TLCState state) {
    return tool.evaluate(definition.getBody(), Context.Empty, state, TLCState.Empty);
  }
}
