package tlacover.label;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import tla2sany.semantic.SemanticNode;
import tlacover.proto.Stream.Parameter.Binding;

/** How often one step passes through each \E of a formula, keyed by the \E's body. Immutable. */
final class PickCounts {
  static final PickCounts NONE = new PickCounts(Map.of());

  private final Map<SemanticNode, Binding> bindings;

  private PickCounts(Map<SemanticNode, Binding> bindings) {
    this.bindings = bindings;
  }

  static PickCounts once(SemanticNode body) {
    return new PickCounts(Map.of(body, Binding.ONCE));
  }

  /** Returns the counts of a disjunction. Null stands for a branch that is not taken. */
  static PickCounts either(PickCounts first, PickCounts second) {
    if (first == null || second == null) {
      return first == null ? second : first;
    }
    Map<SemanticNode, Binding> merged = new LinkedHashMap<>(first.bindings);
    merged.putAll(second.bindings);
    merged.replaceAll((body, ignored) -> {
      Binding a = first.bindings.getOrDefault(body, Binding.AT_MOST_ONCE);
      Binding b = second.bindings.getOrDefault(body, Binding.AT_MOST_ONCE);
      return a.getNumber() > b.getNumber() ? a : b;
    });
    return new PickCounts(merged);
  }

  /** Returns the counts of a conjunction. */
  PickCounts and(PickCounts other) {
    Map<SemanticNode, Binding> merged = new LinkedHashMap<>(bindings);
    other.bindings.forEach((body, b) -> merged.merge(body, b, (x, y) -> Binding.REPEATEDLY));
    return new PickCounts(merged);
  }

  Set<SemanticNode> bodies() {
    return bindings.keySet();
  }

  Binding binding(SemanticNode body) {
    return bindings.get(body);
  }
}
