package tlc2.tool.impl;

import java.util.Arrays;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.SemanticNode;
import tlc2.tool.Action;
import tlc2.tool.TLCState;
import tlc2.tool.coverage.CostModel;
import tlc2.tool.impl.ObservedTool.Observer;
import tlc2.util.Context;
import tlc2.value.impl.Value;

/** Takes A \cdot B on TLC 1.8, and keeps the observer, which TLC would hand to neither half. */
final class Composition {
  private static final boolean IS_ENABLED = Boolean.getBoolean("tlc2.tool.impl.Tool.cdot")
      && Arrays.stream(Tool.class.getDeclaredFields()).anyMatch(field -> field.getName().equals("CDOT_KEY"));

  /** What becomes of each end of a half. */
  interface Sequel {
    void accept(Observer observer, TLCState end);
  }

  /** Follows one half. */
  private static final class Half implements Observer {
    private final Observer observer;
    private final Sequel sequel;

    Half(Observer observer, Sequel sequel) {
      this.observer = observer;
      this.sequel = sequel;
    }

    @Override
    public Observer enter(SemanticNode formula, Context context) {
      return new Half(observer.enter(formula, context), sequel);
    }

    /** No action starts within a half. */
    @Override
    public Value[] fixArguments(OpApplNode application, TLCState source, TLCState target) {
      return null;
    }

    @Override
    public Object addElement(TLCState source, Action action, TLCState end) {
      sequel.accept(observer, end);
      return this;
    }

    @Override
    public Object addElement(TLCState state) {
      throw new UnsupportedOperationException("a half takes steps, not states");
    }
  }

  private Composition() {}

  static boolean isEnabled() {
    return IS_ENABLED;
  }

  /** TLC would start the middle state from what is assigned so far, and take the rest of the step with each half. */
  static TLCState follow(ObservedTool tool, Action action, OpApplNode formula, Context context,
      TLCState source, TLCState target, Observer observer, Sequel rest) {
    Sequel secondHalf = (first, middle) -> tool.getNextStates(action, formula.getArgs()[1],
        ActionItemList.Empty, context, middle, target.copy(), new Half(first, rest), CostModel.DO_NOT_RECORD);
    tool.getNextStates(action, formula.getArgs()[0], ActionItemList.Empty, context, source,
        TLCState.Empty.createEmpty(), new Half(observer, secondHalf), CostModel.DO_NOT_RECORD);
    return target;
  }
}
