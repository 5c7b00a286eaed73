package tlc2.tool.impl;

import java.util.BitSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.SymbolNode;
import tlc2.tool.Action;
import tlc2.tool.EvalControl;
import tlc2.tool.IActionItemList;
import tlc2.tool.IContextEnumerator;
import tlc2.tool.INextStateFunctor;
import tlc2.tool.TLCState;
import tlc2.tool.Worker;
import tlc2.tool.coverage.CostModel;
import tlc2.util.Context;
import tlc2.value.impl.Value;
import util.FilenameToStream;

/**
 * TLC's evaluator, with a view of the formulas on the way to each successor. It is in TLC's package
 * because {@code ActionItemList} is not public.
 */
public class ObservedTool extends Tool {
  private static final long serialVersionUID = 1;

  /**
   * Receives successors and follows the evaluation. TLC hands its receiver down through every
   * formula that leads to a successor, so an immutable one mirrors the evaluation stack.
   */
  public interface Observer extends INextStateFunctor {
    /** Returns the observer for all that is evaluated within and after {@code formula}. */
    Observer enter(SemanticNode formula, Context context);

    /** Returns the values that stand for some of an operator's arguments, by position, or null. */
    Value[] fixArguments(OpApplNode application, TLCState source, TLCState target);
  }

  private transient BiConsumer<Worker, TLCState> expander;
  private transient LabelledRoutes routes;

  ObservedTool(String module, String config, FilenameToStream resolver) {
    super(module, config, resolver);
  }

  /** Makes {@code expander} generate the successors of each state that a worker takes. */
  public final void expandWith(BiConsumer<Worker, TLCState> expander) {
    this.expander = expander;
  }

  /**
   * Has observers see the formulas with these UIDs by whichever route TLC would take.
   *
   * @param onSkippedError takes an error in a branch that TLC itself would not have evaluated
   */
  public final void observeAlways(BitSet formulas, Consumer<RuntimeException> onSkippedError) {
    routes = new LabelledRoutes(this, formulas, onSkippedError);
  }

  /** Gives {@code observer} the successors of {@code source} under {@code action}. */
  public final void successors(Action action, TLCState source, Observer observer) {
    TLCState target = TLCState.Empty.createEmpty();
    getNextStates(
        action, action.pred, ActionItemList.Empty, action.con, source, target, observer, action.cm);
  }

  /** Returns what a symbol stands for: a value, a lazy argument, a definition or itself. */
  public final Object resolve(SymbolNode symbol, Context context) {
    return lookup(symbol, context, false, getId());
  }

  public final Value evaluate(SemanticNode expr, Context context, TLCState from, TLCState to) {
    return eval(expr, context, from, to, EvalControl.Clear, CostModel.DO_NOT_RECORD);
  }

  /** Enumerates the bindings of a quantifier over constant sets. */
  public final IContextEnumerator bindings(OpApplNode quantifier, Context context) {
    TLCState none = TLCState.Empty;
    return contexts(quantifier, context, none, none, EvalControl.Clear, CostModel.DO_NOT_RECORD);
  }

  @Override
  protected final TLCState getNextStates(Action action, SemanticNode pred, ActionItemList acts,
      Context c, TLCState s0, TLCState s1, INextStateFunctor nss, CostModel cm) {
    if (nss instanceof Probe) {
      try {
        return getNextStatesImpl(action, pred, acts, c, s0, s1, ((Probe) nss).enter(pred, c), cm);
      } catch (RuntimeException e) {
        ((Probe) nss).fail(e);
        return s1;
      }
    }
    if (nss instanceof Observer) {
      return getNextStatesImpl(action, pred, acts, c, s0, s1, ((Observer) nss).enter(pred, c), cm);
    }
    if (nss instanceof Worker) {
      // A worker asks once for each of TLC's own actions. The expander answers for all of them.
      if (action == actions[0]) {
        expander.accept((Worker) nss, s0);
      }
      return s1;
    }
    return getNextStatesImpl(action, pred, acts, c, s0, s1, nss, cm);
  }

  @Override
  protected final TLCState getNextStatesAppl(Action action, OpApplNode pred, ActionItemList acts,
      Context c, TLCState s0, TLCState s1, INextStateFunctor nss, CostModel cm) {
    if (routes != null && routes.has(pred) && nss instanceof Observer) {
      return routes.follow(action, pred, acts, c, s0, s1, (Observer) nss);
    }
    return getNextStatesApplImpl(action, pred, acts, c, s0, s1, nss, cm);
  }

  @Override
  protected final TLCState processUnchanged(Action action, SemanticNode expr, ActionItemList acts,
      Context c, TLCState s0, TLCState s1, INextStateFunctor nss, CostModel cm) {
    if (cm == LabelledRoutes.CONJUNCT) {
      return routes.resume(action, expr, acts, c, s0, s1, (Observer) nss);
    }
    return processUnchangedImpl(action, expr, acts, c, s0, s1, nss, cm);
  }

  @Override
  public final Value eval(
      SemanticNode expr, Context c, TLCState s0, TLCState s1, int control, CostModel cm) {
    return evalImpl(expr, c, s0, s1, control, cm);
  }

  @Override
  protected final Value evalAppl(
      OpApplNode expr, Context c, TLCState s0, TLCState s1, int control, CostModel cm) {
    return evalApplImpl(expr, c, s0, s1, control, cm);
  }

  @Override
  protected final Value setSource(SemanticNode expr, Value value) {
    return value;
  }

  @Override
  public final TLCState enabled(
      SemanticNode pred, IActionItemList acts, Context c, TLCState s0, TLCState s1, CostModel cm) {
    return enabledImpl(pred, (ActionItemList) acts, c, s0, s1, cm);
  }

  @Override
  protected final TLCState enabledAppl(
      OpApplNode pred, ActionItemList acts, Context c, TLCState s0, TLCState s1, CostModel cm) {
    return enabledApplImpl(pred, acts, c, s0, s1, cm);
  }

  @Override
  protected final TLCState enabledUnchanged(
      SemanticNode expr, ActionItemList acts, Context c, TLCState s0, TLCState s1, CostModel cm) {
    return enabledUnchangedImpl(expr, acts, c, s0, s1, cm);
  }
}
