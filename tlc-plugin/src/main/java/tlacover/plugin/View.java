package tlacover.plugin;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.SemanticNode;
import tlacover.shape.Syntax;
import tlacover.shape.Syntax.Scoped;
import tlc2.tool.TLCState;
import tlc2.util.Context;
import tlc2.util.LongVec;

/**
 * The config's VIEW, under which TLC keeps one state for each value of the view. A tuple of
 * variables hides the others. Any other view is accepted only while it merges no states.
 */
final class View {
  private final Syntax syntax;
  private final Variables variables;
  private final Set<String> shown = new HashSet<>();
  private final boolean isOpaque;
  private final LongVec storedStates = new LongVec();

  /** {@code view} is null if the config has none. */
  View(SemanticNode view, Syntax syntax, Variables variables) {
    this.syntax = syntax;
    this.variables = variables;
    isOpaque = view != null && !collect(view, Context.Empty);
    if (view == null || isOpaque) {
      shown.addAll(variables.names());
    }
  }

  List<String> hidden() {
    List<String> hidden = new ArrayList<>(variables.names());
    hidden.removeAll(shown);
    return hidden;
  }

  /**
   * Tells whether {@code state} may be compared with the state that TLC keeps under its number. A
   * model with a view has one worker, so new states come in order.
   */
  boolean matchesStored(int number, TLCState state) {
    if (!isOpaque) {
      return true;
    }
    long fingerprint = variables.fingerprint(state);
    if (number == storedStates.size()) {
      storedStates.addElement(fingerprint);
    }
    return storedStates.elementAt(number) == fingerprint;
  }

  private boolean collect(SemanticNode node, Context context) {
    String variable = syntax.variable(node, context);
    if (variable != null) {
      shown.add(variable);
      return true;
    }
    Scoped inner = syntax.unfold(node, context);
    if (inner != null) {
      return collect(inner.node, inner.context);
    }
    if (!Syntax.operator(node).equals("$Tuple")) {
      return false;
    }
    for (ExprOrOpArgNode part : ((OpApplNode) node).getArgs()) {
      if (!collect(part, context)) {
        return false;
      }
    }
    return true;
  }
}
