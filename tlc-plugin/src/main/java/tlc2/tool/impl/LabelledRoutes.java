package tlc2.tool.impl;

import java.lang.reflect.Proxy;
import java.util.BitSet;
import java.util.function.Consumer;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tlc2.tool.Action;
import tlc2.tool.BuiltInOPs;
import tlc2.tool.EvalControl;
import tlc2.tool.IActionItemList;
import tlc2.tool.IContextEnumerator;
import tlc2.tool.TLCState;
import tlc2.tool.ToolGlobals;
import tlc2.tool.coverage.CostModel;
import tlc2.tool.impl.ObservedTool.Observer;
import tlc2.util.Context;
import tlc2.value.impl.BoolValue;
import tlc2.value.impl.LazyValue;
import tlc2.value.impl.Value;

/**
 * Takes a step through the formulas that hold an action or a pick. TLC has shortcuts on which an
 * observer would miss them: it merely tests the conjuncts that are left once every variable has its
 * next value, and it reuses the value of a parameter that it has tested.
 */
final class LabelledRoutes {
  /**
   * Marks a conjunct that poses as an UNCHANGED, the one kind of item that TLC's shortcut hands back.
   * Nothing calls a cost model while coverage is off.
   */
  static final CostModel CONJUNCT = (CostModel) Proxy.newProxyInstance(
      CostModel.class.getClassLoader(), new Class<?>[] {CostModel.class}, (self, method, args) -> {
        throw new UnsupportedOperationException("tlacover cannot label steps while TLC measures coverage");
      });

  private static final CostModel NO_COST = CostModel.DO_NOT_RECORD;

  private final ObservedTool tool;
  private final BitSet formulas;
  private final Consumer<RuntimeException> onSkippedError;

  LabelledRoutes(ObservedTool tool, BitSet formulas, Consumer<RuntimeException> onSkippedError) {
    this.tool = tool;
    this.formulas = formulas;
    this.onSkippedError = onSkippedError;
  }

  boolean has(SemanticNode formula) {
    return formulas.get(formula.myUID);
  }

  TLCState follow(Action action, OpApplNode formula, ActionItemList rest, Context context,
      TLCState source, TLCState target, Observer observer) {
    ExprOrOpArgNode[] args = formula.getArgs();
    switch (BuiltInOPs.getOpCode(formula.getOperator().getName())) {
      case ToolGlobals.OPCODE_cl: case ToolGlobals.OPCODE_land:
        ActionItemList later = rest;
        for (int i = args.length - 1; i > 0; i--) {
          later = push(args[i], context, later);
        }
        return tool.getNextStates(action, args[0], later, context, source, target, observer, NO_COST);
      case ToolGlobals.OPCODE_bf:
        return forAll(action, formula, rest, context, source, target, observer);
      case ToolGlobals.OPCODE_cdot:
        if (Composition.isEnabled()) {
          return Composition.follow(tool, action, formula, context, source, target, observer,
              (both, end) -> takeRest(action, rest, source, end.copy(), both));
        }
        break;
      case 0:
        Object meaning = tool.resolve(formula.getOperator(), context);
        if (meaning instanceof LazyValue) {
          LazyValue argument = (LazyValue) meaning;
          return tool.getNextStates(
              action, argument.expr, rest, argument.con, source, target, observer, NO_COST);
        }
        Value[] fixed = observer.fixArguments(formula, source, target);
        if (fixed != null) {
          OpDefNode definition = (OpDefNode) meaning;
          return tool.getNextStates(action, definition.getBody(), rest,
              bind(definition, args, fixed, context), source, target, observer, NO_COST);
        }
        break;
      default:
        break;
    }
    return tool.getNextStatesApplImpl(action, formula, rest, context, source, target, observer, NO_COST);
  }

  /** Takes up a conjunct that {@link #push} put off. */
  TLCState resume(Action action, SemanticNode conjunct, ActionItemList rest, Context context,
      TLCState source, TLCState target, Observer observer) {
    if (!target.allAssigned() || observer instanceof Probe) {
      return tool.getNextStates(action, conjunct, rest, context, source, target, observer, NO_COST);
    }
    Probe.Findings found = new Probe.Findings();
    tool.getNextStates(action, conjunct, ActionItemList.Empty, context, source, target,
        new Probe(observer, found), NO_COST);
    if (found.error != null) {
      // A test stops at the first branch that holds, so the error may be one that TLC never meets.
      tool.evaluate(conjunct, context, source, target);
      if (found.ways.isEmpty()) {
        throw found.error;
      }
      onSkippedError.accept(found.error);
    }
    TLCState unused = target;
    for (Observer way : found.ways) {
      unused = takeRest(action, rest, source, unused, way);
    }
    return unused;
  }

  private ActionItemList push(SemanticNode conjunct, Context context, ActionItemList rest) {
    return (ActionItemList) (has(conjunct)
        ? rest.cons(conjunct, context, CONJUNCT, IActionItemList.UNCHANGED)
        : rest.cons(conjunct, context, NO_COST, IActionItemList.PRED));
  }

  /** The order is TLC's: the first binding, then the others from the last. */
  private TLCState forAll(Action action, OpApplNode formula, ActionItemList rest, Context context,
      TLCState source, TLCState target, Observer observer) {
    IContextEnumerator bindings =
        tool.contexts(formula, context, source, target, EvalControl.Clear, NO_COST);
    Context first = bindings.nextElement();
    if (first == null) {
      return tool.getNextStatesApplImpl(action, formula, rest, context, source, target, observer, NO_COST);
    }
    SemanticNode body = formula.getArgs()[0];
    ActionItemList later = rest;
    for (Context bound = bindings.nextElement(); bound != null; bound = bindings.nextElement()) {
      later = push(body, bound, later);
    }
    return tool.getNextStates(action, body, later, first, source, target, observer, NO_COST);
  }

  private Context bind(OpDefNode definition, ExprOrOpArgNode[] args, Value[] fixed, Context context) {
    Context inner = context;
    for (int i = 0; i < args.length; i++) {
      Object value = fixed[i] != null ? fixed[i] : tool.getVal(args[i], context, true, tool.getId());
      inner = inner.cons(definition.getParams()[i], value);
    }
    return inner;
  }

  /** Ends a step. Like TLC, it returns a target that the caller may change. */
  private TLCState takeRest(
      Action action, ActionItemList rest, TLCState source, TLCState target, Observer observer) {
    for (ActionItemList item = rest; !item.isEmpty(); item = item.cdr()) {
      if (item.carKind() == IActionItemList.UNCHANGED) {
        return tool.processUnchanged(
            action, item.pred, item.cdr(), item.con, source, target, observer, item.cm);
      }
      if (item.carKind() != IActionItemList.CHANGED && !target.allAssigned()) {
        return tool.getNextStates(
            action, item.pred, item.cdr(), item.con, source, target, observer, NO_COST);
      }
      Value value = tool.evaluate(item.pred, item.con, source, target);
      if (item.carKind() == IActionItemList.CHANGED) {
        if (value.equals(tool.evaluate(item.pred, item.con, target, TLCState.Empty))) {
          return target;
        }
      } else if (!(value instanceof BoolValue)) {
        // TLC has the words for this error.
        return tool.getNextStates(
            action, item.pred, item.cdr(), item.con, source, target, observer, NO_COST);
      } else if (!((BoolValue) value).val) {
        return target;
      }
    }
    observer.addElement(source, action, target);
    return target.copy();
  }
}
