package tlacover.label;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpArgNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tlacover.label.NamingRule.Phase;
import tlacover.shape.Syntax;
import tlacover.shape.Syntax.Scoped;
import tlc2.util.Context;

/**
 * Finds operators that would name a step, were they not under a negation, in a condition or in a
 * value. TLC only tests such a formula, and takes no step through it.
 */
final class TestedActions {
  private final Syntax syntax;
  private final NamingRule rule;
  private final Map<String, String> placeOfName = new LinkedHashMap<>();
  private final Set<SemanticNode> reading = new HashSet<>();

  TestedActions(Syntax syntax, NamingRule rule) {
    this.syntax = syntax;
    this.rule = rule;
  }

  /** {@code expression} is null for the condition of OTHER. */
  void read(Phase phase, SemanticNode expression, Context context) {
    if (phase == Phase.SETTLED || expression == null || expression instanceof OpArgNode
        || !rule.hasPrime(expression, context) || !reading.add(expression)) {
      return;
    }
    OpDefNode named = rule.named(phase, expression, context);
    Scoped inner = syntax.unfold(expression, context);
    if (named != null && rule.isAction(expression, context)) {
      String name = NamingRule.symbol((OpApplNode) expression, named).getName().toString();
      placeOfName.putIfAbsent(name, expression.getLocation().toString());
    } else if (inner != null) {
      read(phase, inner.node, inner.context);
    } else if (expression instanceof OpApplNode) {
      for (ExprOrOpArgNode part : ((OpApplNode) expression).getArgs()) {
        read(phase, part, context);
      }
    }
    reading.remove(expression);
  }

  List<String> notices() {
    List<String> notices = new ArrayList<>();
    placeOfName.forEach((name, place) -> notices.add(name + " names no edge at " + place
        + ": under a negation, in a condition or in a value, it is only tested."));
    return notices;
  }
}
