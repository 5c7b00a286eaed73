package tlacover.tree;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tla2sany.semantic.LevelConstants;
import tla2sany.semantic.OpDefNode;
import tlacover.proto.Stream.Request;
import tlacover.reach.Overrides;

/** What --internal, --environment and --reach name. Only the command's evaluator tests steps against them. */
public final class Marks {
  /** A name has no definition here if it is an action's. */
  final Map<String, OpDefNode> internal = new LinkedHashMap<>();
  final Map<String, OpDefNode> environment = new LinkedHashMap<>();
  final List<OpDefNode> reached = new ArrayList<>();
  private final Overrides overrides;
  private final List<String> actions;
  private String refusal;

  public Marks(Request request, Overrides overrides, List<String> actions) {
    this.overrides = overrides;
    this.actions = actions;
    request.getInternalList().forEach(name -> internal.put(name, stepsOf("--internal", name)));
    request.getEnvironmentList().forEach(name -> environment.put(name, stepsOf("--environment", name)));
    for (String name : request.getReachedList()) {
      OpDefNode definition = definitionOf(name);
      if (definition == null || definition.getLevel() > LevelConstants.ActionLevel) {
        refusal = "--reach " + name + " names no definition of a state or a step. Define one without"
            + " parameters or temporal operators, such as IsFull == Len(queue) = Max, and give its name.";
      }
      reached.add(definition);
    }
  }

  /** Returns why a name cannot be used, or null. */
  public String refusal() {
    return refusal;
  }

  private OpDefNode stepsOf(String flag, String name) {
    if (actions.contains(name)) {
      return null;
    }
    OpDefNode definition = definitionOf(name);
    if (definition == null || definition.getLevel() != LevelConstants.ActionLevel) {
      refusal = flag + " " + name + " names neither an action nor a definition with primes and without"
          + " parameters. Define one, such as Flushes == \\E n \\in Node : Flush(n), or give one of the actions: "
          + String.join(", ", actions) + ".";
    }
    return definition;
  }

  private OpDefNode definitionOf(String name) {
    OpDefNode definition = overrides.definitionOf(name);
    return definition == null || definition.getBody() == null || definition.getArity() > 0 ? null : definition;
  }
}
