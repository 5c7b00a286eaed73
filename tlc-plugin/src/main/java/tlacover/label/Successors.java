package tlacover.label;

import java.util.ArrayList;
import java.util.List;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.LabelNode;
import tla2sany.semantic.LetInNode;
import tla2sany.semantic.LevelConstants;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpArgNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tlacover.shape.Syntax;
import tlc2.tool.Action;
import tlc2.tool.IContextEnumerator;
import tlc2.tool.TLCState;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.value.impl.Value;

/**
 * Generates a state's successors, each with its trail. One thread may use an instance.
 *
 * <p>Like TLC, it splits Next into disjuncts once, as far as constants allow. TLC's own disjuncts
 * will not do, since they forget the operators on the way to them.
 */
public final class Successors {
  /** Takes one step. */
  public interface Receiver {
    void accept(Trail trail, Action action, TLCState source, TLCState target);
  }

  private static final class Disjunct {
    final Action action;
    final Trail trail;

    Disjunct(Action action, Trail trail) {
      this.action = action;
      this.trail = trail;
    }
  }

  final ObservedTool tool;
  final ActionCatalog catalog;
  final Receiver receiver;
  private final List<Disjunct> disjuncts = new ArrayList<>();

  public Successors(ObservedTool tool, ActionCatalog catalog, Receiver receiver) {
    this.tool = tool;
    this.catalog = catalog;
    this.receiver = receiver;
    Action next = tool.getNextStateSpec();
    split(next.pred, next.con, next.getOpDef(), new Trail(this));
  }

  public void generate(TLCState source) {
    for (Disjunct disjunct : disjuncts) {
      tool.successors(disjunct.action, source, disjunct.trail);
    }
  }

  private void split(SemanticNode formula, Context context, OpDefNode within, Trail trail) {
    int before = disjuncts.size();
    try {
      if (splitInside(formula, context, within, trail.enter(formula, context))) {
        return;
      }
    } catch (RuntimeException e) {
      // If a step does evaluate this constant, TLC reports the error with a trace.
      disjuncts.subList(before, disjuncts.size()).clear();
    }
    disjuncts.add(new Disjunct(new Action(formula, context, within), trail));
  }

  private boolean splitInside(SemanticNode formula, Context context, OpDefNode within, Trail trail) {
    if (formula instanceof LetInNode) {
      split(((LetInNode) formula).getBody(), context, within, trail);
      return true;
    }
    if (formula instanceof LabelNode) {
      split(((LabelNode) formula).getBody(), context, within, trail);
      return true;
    }
    if (!(formula instanceof OpApplNode)) {
      return false;
    }
    OpApplNode node = (OpApplNode) formula;
    switch (Syntax.operator(node)) {
      case "$DisjList": case "\\lor":
        for (ExprOrOpArgNode disjunct : node.getArgs()) {
          split(disjunct, context, within, trail);
        }
        return true;
      case "$BoundedExists":
        if (!areConstant(node.getBdedQuantBounds(), context)) {
          return false;
        }
        IContextEnumerator bindings = tool.bindings(node, context);
        for (Context bound = bindings.nextElement(); bound != null; bound = bindings.nextElement()) {
          split(node.getArgs()[0], bound, within, trail);
        }
        return true;
      case "":
        return splitDefinition(node, context, trail);
      default:
        return false;
    }
  }

  private boolean splitDefinition(OpApplNode node, Context context, Trail trail) {
    Object meaning = tool.resolve(node.getOperator(), context);
    if (!(meaning instanceof OpDefNode) || !areConstant(node.getArgs(), context)) {
      return false;
    }
    OpDefNode definition = (OpDefNode) meaning;
    if (definition.getBody() == null || definition.getInRecursive()) {
      return false;
    }
    Context inner = context;
    Value[] values = new Value[node.getArgs().length];
    for (int i = 0; i < values.length; i++) {
      values[i] = tool.evaluate(node.getArgs()[i], context, TLCState.Empty, TLCState.Empty);
      inner = inner.cons(definition.getParams()[i], values[i]);
    }
    if (trail.call.application == node) {
      trail.call.fixed = values;
    }
    trail.call.isConstant = true;
    split(definition.getBody(), inner, definition, trail);
    return true;
  }

  private boolean areConstant(ExprOrOpArgNode[] expressions, Context context) {
    for (ExprOrOpArgNode expression : expressions) {
      if (expression instanceof OpArgNode
          || expression.getLevel() != LevelConstants.ConstantLevel
          || tool.getLevelBound(expression, context, tool.getId()) != LevelConstants.ConstantLevel) {
        return false;
      }
    }
    return true;
  }
}
